//! Bytes to text, with a word about whatever had to be guessed.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The detector is slow, and has seen enough after this many bytes of lines that are not ASCII.
const SAMPLE: usize = 1 << 16;

/// Bytes that are not UTF-8, and do not say what they are.
pub struct Unmarked {
    pub bytes: Vec<u8>,
    /// The encoding that they seem to have. It is UTF-8 if only a few stray bytes are not.
    pub guess: &'static Encoding,
}

/// The text of bytes that have a byte-order mark, or are plainly UTF-8 or UTF-16.
pub fn decode(bytes: Vec<u8>) -> Result<String, Unmarked> {
    let start = &bytes[..bytes.len().min(64)];
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let wide = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => Some(encoding).filter(|&encoding| encoding != UTF_8),
        None if 4 * zeros_from(1) > start.len() && zeros_from(0) == 0 => Some(UTF_16LE),
        None if 4 * zeros_from(0) > start.len() && zeros_from(1) == 0 => Some(UTF_16BE),
        None => None,
    };
    match wide {
        Some(encoding) => Ok(encoding.decode(&bytes).0.into()),
        None => String::from_utf8(bytes).map_err(|error| Unmarked::new(error.into_bytes())),
    }
}

impl Unmarked {
    fn new(bytes: Vec<u8>) -> Self {
        let (mut sound, mut stray) = (0, 0);
        for chunk in bytes.utf8_chunks() {
            sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        let is_mostly_utf8 = sound >= stray || Encoding::for_bom(&bytes).is_some();
        Self { guess: if is_mostly_utf8 { UTF_8 } else { detect(&bytes) }, bytes }
    }

    /// The text in `encoding`, and whether every byte had a meaning there.
    pub fn text(&self, encoding: &'static Encoding) -> (String, bool) {
        if encoding != UTF_8 {
            let (text, has_faults) = encoding.decode_without_bom_handling(&self.bytes);
            return (text.into(), !has_faults);
        }
        let mut text = String::new();
        for chunk in self.bytes.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        (text, false)
    }

    /// The line of the first byte that is not UTF-8.
    pub fn first_line(&self) -> usize {
        1 + self.bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count())
    }
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let (mut detector, mut fed) = (EncodingDetector::new(Iso2022JpDetection::Deny), 0);
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
        detector.feed(line, false);
        fed += line.len();
        if fed >= SAMPLE {
            break;
        }
    }
    detector.feed(b"\n", true);
    detector.guess(None, Utf8Detection::Deny)
}
