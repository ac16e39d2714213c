//! The blocks between a header and its voxels. Each starts with its length and a code for its kind.

use crate::formats::codec::legend::{Sieve, Subject};
use crate::formats::pixels::depth::{Depth, Endian};

/// The codes of a comment, and of the XML in which Connectome Workbench has its table of labels.
/// The other kinds, such as DICOM's and AFNI's, describe the input's grid.
const COMMENT: u32 = 6;
const CARET: u32 = 30;

/// The bytes of the length and the code.
const START: usize = 8;
/// A block's length is a multiple of this.
const ALIGNMENT: usize = 16;

#[derive(Clone, Debug, Default)]
pub struct Extensions {
    /// Those that can hold for an output: each one's code, and all its bytes.
    blocks: Vec<(u32, Vec<u8>)>,
    /// Whether there were others, or any that are damaged.
    pub has_others: bool,
}

impl Extensions {
    /// The most bytes of them that are read.
    pub const LONGEST: u64 = 1 << 24;

    pub fn parse(mut bytes: &[u8], endian: Endian) -> Self {
        let mut found = Self::default();
        while let Some(mut start) = bytes.first_chunk::<START>().copied() {
            Depth::U32.reorder(&mut start, endian);
            let [length, code]: [u32; 2] = bytemuck::cast(start);
            let length = length as usize;
            let is_sound = length > 0 && length.is_multiple_of(ALIGNMENT);
            let Some((block, rest)) = bytes.split_at_checked(length).filter(|_| is_sound) else {
                break;
            };
            if matches!(code, COMMENT | CARET) {
                found.blocks.push((code, block.to_vec()));
            } else {
                found.has_others = true;
            }
            bytes = rest;
        }
        // Zeros may pad the space up to the voxels.
        found.has_others |= bytes.iter().any(|&byte| byte != 0);
        found
    }

    pub fn sift(&mut self, sieve: &mut Sieve) {
        self.blocks.retain(|(code, block)| match *code {
            COMMENT => sieve.keeps_tag("comment", &String::from_utf8_lossy(&block[START..])),
            _ => sieve.keeps("Workbench's table of labels", Subject::Values),
        });
    }

    /// All that comes between the header and the voxels, starting with whether any block does.
    pub fn to_bytes(&self) -> Vec<u8> {
        let flag = [(!self.blocks.is_empty()).into(), 0, 0, 0];
        let blocks = self.blocks.iter().flat_map(|(_, block)| block);
        flag.iter().chain(blocks).copied().collect()
    }
}
