//! The values of TIFF's tags, by their names in the specification.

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
}

pub mod photometric {
    pub const WHITE_IS_ZERO: u16 = 0;
    pub const BLACK_IS_ZERO: u16 = 1;
    pub const RGB: u16 = 2;
    pub const PALETTE: u16 = 3;
    pub const TRANSPARENCY_MASK: u16 = 4;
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
}
