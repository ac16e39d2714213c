//! The values of TIFF's tags, by their names in the specification.

use tiff::tags::Tag;

/// The tags that the `tiff` crate has no names for.
pub const DOCUMENT_NAME: Tag = Tag::Unknown(269);
pub const PAGE_NAME: Tag = Tag::Unknown(285);
pub const X_POSITION: Tag = Tag::Unknown(286);
pub const Y_POSITION: Tag = Tag::Unknown(287);
pub const IMAGE_DEPTH: Tag = Tag::Unknown(32997);
pub const TILE_DEPTH: Tag = Tag::Unknown(32998);
pub const GDAL_METADATA: Tag = Tag::Unknown(42112);
pub const IMAGEJ_LENGTHS: Tag = Tag::Unknown(50838);
pub const IMAGEJ_METADATA: Tag = Tag::Unknown(50839);
pub const RPC_COEFFICIENTS: Tag = Tag::Unknown(50844);

/// The bits of `NewSubfileType`.
pub mod subfile {
    /// A thumbnail or an overview.
    pub const REDUCED: u32 = 1;
    pub const MASK: u32 = 4;
}

pub mod resolution_unit {
    pub const NONE: u16 = 1;
    pub const INCH: u16 = 2;
    pub const CENTIMETRE: u16 = 3;
}

pub mod compression {
    pub const NONE: u16 = 1;
    pub const CCITT_RLE: u16 = 2;
    pub const GROUP_3: u16 = 3;
    pub const GROUP_4: u16 = 4;
    pub const LZW: u16 = 5;
    pub const JPEG: u16 = 7;
    pub const DEFLATE: u16 = 8;
    pub const PACK_BITS: u16 = 32773;
    pub const OLD_DEFLATE: u16 = 32946;
    pub const OLD_ZSTD: u16 = 34926;
    pub const ZSTD: u16 = 50000;
}

pub mod photometric {
    pub const WHITE_IS_ZERO: u16 = 0;
    pub const BLACK_IS_ZERO: u16 = 1;
    pub const RGB: u16 = 2;
    pub const PALETTE: u16 = 3;
    pub const TRANSPARENCY_MASK: u16 = 4;
    pub const CMYK: u16 = 5;
    pub const Y_CB_CR: u16 = 6;
}

pub mod sample_format {
    pub const UNSIGNED: u16 = 1;
    pub const SIGNED: u16 = 2;
    pub const FLOAT: u16 = 3;
    pub const UNDEFINED: u16 = 4;
}

pub mod extra_sample {
    pub const UNSPECIFIED: u16 = 0;
    pub const ASSOCIATED_ALPHA: u16 = 1;
    pub const UNASSOCIATED_ALPHA: u16 = 2;
}

pub mod planar_configuration {
    pub const CHUNKY: u16 = 1;
    pub const PLANAR: u16 = 2;
}

pub mod fill_order {
    pub const HIGH_BIT_FIRST: u16 = 1;
    pub const LOW_BIT_FIRST: u16 = 2;
}

pub mod predictor {
    pub const NONE: u16 = 1;
    pub const HORIZONTAL: u16 = 2;
    pub const FLOATING_POINT: u16 = 3;
}
