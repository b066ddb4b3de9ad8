//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use signal_hook::consts::signal;

/// As many as Linux follows; a longer chain is taken for a loop.
const MOST_LINKS: usize = 40;

const ENDING_SIGNALS: &[i32] = &[
    signal::SIGINT,
    signal::SIGTERM,
    #[cfg(unix)]
    signal::SIGHUP,
    #[cfg(unix)]
    signal::SIGQUIT,
    #[cfg(unix)]
    signal::SIGXFSZ,
];

/// What a path leads to.
enum Place {
    /// A file that is open already, such as `/dev/stdout`.
    Descriptor(PathBuf),
    Entry {
        directory: PathBuf,
        path: PathBuf,
    },
}

fn place_of(path: &Path) -> io::Result<Place> {
    let mut path = std::path::absolute(path)?;
    // One link at a time, since the last may dangle, or stand for an open file.
    for _ in 0..MOST_LINKS {
        let directory = path.parent().map_or(Ok(PathBuf::new()), fs::canonicalize)?;
        if directory.starts_with("/proc") || directory == Path::new("/dev/fd") {
            return Ok(Place::Descriptor(path));
        }
        match fs::read_link(&path) {
            Ok(target) => path = directory.join(target),
            Err(_) => return Ok(Place::Entry { directory, path }),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

/// The file whose content [`replace`] would destroy, if there is any.
pub fn filled_file(path: &Path) -> Option<PathBuf> {
    let Ok(Place::Entry { path, .. }) = place_of(path) else { return None };
    fs::metadata(&path).is_ok_and(|it| it.is_file() && it.len() > 0).then_some(path)
}

/// Gives the file at `path` this content. It must be the last thing that the process does, since
/// signals stay caught.
pub fn replace(path: &Path, content: impl AsRef<[u8]>) -> io::Result<()> {
    match place_of(path)? {
        Place::Descriptor(path) => append_to_descriptor(&path, content.as_ref()),
        Place::Entry { directory, path } => replace_in(&directory, &path, content.as_ref()),
    }
}

/// Whoever opened the file has chosen whether it keeps its content.
fn append_to_descriptor(path: &Path, content: &[u8]) -> io::Result<()> {
    match path.file_name().and_then(|name| name.to_str()) {
        Some("1") => io::stdout().write_all(content).and_then(|()| io::stdout().flush()),
        Some("2") => io::stderr().write_all(content),
        _ => File::options().append(true).open(path)?.write_all(content),
    }
}

/// Writes beside the file and renames, so that a reader sees the old content or the new.
fn replace_in(directory: &Path, path: &Path, content: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // Devices and pipes cannot be replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, content);
    }
    with_signals_deferred(|| {
        // Made as any new file is, not private to its owner.
        let mut file = tempfile::Builder::new()
            .prefix(".omegakit-")
            .make_in(directory, |path| File::create_new(path))?;
        file.as_file_mut().write_all(content)?;
        if let Some(metadata) = existing {
            file.as_file().set_permissions(metadata.permissions())?;
        }
        file.persist(path).map(drop).map_err(|failure| failure.error)
    })
}

/// A signal ends the process only after `work`, which has removed its temporary file by then.
fn with_signals_deferred(work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
    let caught = Arc::new(AtomicUsize::new(0));
    for &signal in ENDING_SIGNALS {
        signal_hook::flag::register_usize(signal, caught.clone(), signal as usize)?;
    }
    let result = work();
    match caught.load(Ordering::SeqCst) {
        0 => result,
        signal => signal_hook::low_level::emulate_default_handler(signal as i32),
    }
}
