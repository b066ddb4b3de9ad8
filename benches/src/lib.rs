//! Input families that the benchmarks share.
