//! The crate against naive oracles, on seeded random inputs.

mod parity;
mod parity_oracle;
