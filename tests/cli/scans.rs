//! Scans of the spectrum, as receivers and their programs save them.
