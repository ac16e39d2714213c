//! Files that are not read, known well enough to say what they are and what to do with them.

/// Bytes at a place near the start of a file.
struct Signature {
    offset: usize,
    magic: &'static [u8],
    /// What the file is, and a way forward.
    advice: &'static str,
}

const fn at(offset: usize, magic: &'static [u8], advice: &'static str) -> Signature {
    Signature {
        offset,
        magic,
        advice,
    }
}

const HDF5: &str = "an HDF5 file; take its dataset with h5py and save that with numpy.save";
const MATLAB: &str =
    "a MATLAB file; take its array with scipy.io.loadmat and save that with numpy.save";
const JPEG_2000: &str = "JPEG 2000; convert it to PNG or TIFF, as with gdal_translate";
const JPEG_XL: &str = "JPEG XL; convert it to PNG with djxl";
const ANALYZE: &str =
    "the header of a .hdr/.img pair; save the volume as one .nii file, as with nibabel";
const PACKED: &str = "a compressed file or an archive; unpack it first";

const SIGNATURES: &[Signature] = &[
    at(
        128,
        b"DICM",
        "DICOM; convert it to NIfTI with dcm2niix, or a segmentation with dcmqi or highdicom",
    ),
    at(0, b"MATLAB ", MATLAB),
    at(0, b"\x89HDF\r\n", HDF5),
    at(512, b"\x89HDF\r\n", HDF5),
    at(
        0,
        b"\x0e\x03\x13\x01",
        "an HDF4 file; convert its dataset to TIFF with gdal_translate",
    ),
    at(
        0,
        b"CDF\x01",
        "a NetCDF file; convert its variable to TIFF with gdal_translate",
    ),
    at(
        0,
        b"CDF\x02",
        "a NetCDF file; convert its variable to TIFF with gdal_translate",
    ),
    at(
        208,
        b"MAP ",
        "an MRC volume; read it with mrcfile and save that with numpy.save",
    ),
    at(344, b"ni1\0", ANALYZE),
    at(0, b"\0\0\0\x0cjP  ", JPEG_2000),
    at(0, b"\xff\x4f\xff\x51", JPEG_2000),
    at(0, b"\0\0\0\x0cJXL ", JPEG_XL),
    at(0, b"\xff\x0a", JPEG_XL),
    at(4, b"ftyp", "HEIF, AVIF or a video; export the mask as PNG"),
    at(
        0,
        b"ZISRAWFILE",
        "a Zeiss CZI file; export the mask as TIFF, as with Bio-Formats",
    ),
    at(
        0,
        b"EHFA_HEADER",
        "an ERDAS Imagine file; convert it to TIFF with gdal_translate",
    ),
    at(
        0,
        b"SQLite format",
        "a GeoPackage or another database; make a TIFF of it with gdal_translate or gdal_rasterize",
    ),
    at(
        0,
        b"\0\0\x27\x0a",
        "a shapefile, which has outlines and no pixels; draw it with gdal_rasterize",
    ),
    at(
        0,
        b"Iout",
        "an ImageJ outline, which has no pixels; use Create Mask and save that as TIFF",
    ),
    at(0, b"8BPS", "a Photoshop file; export the mask as PNG"),
    at(0, b"%PDF", "a PDF; draw its pages as PNG with pdftoppm"),
    at(
        0,
        b"\x80\x04\x95",
        "a Python pickle; save its array with numpy.save",
    ),
    at(0, b"BZh", PACKED),
    at(0, b"\xfd7zXZ", PACKED),
    at(0, b"\x28\xb5\x2f\xfd", PACKED),
    at(0, b"7z\xbc\xaf", PACKED),
    at(257, b"ustar", PACKED),
    at(
        0,
        b"version https://git-lfs",
        "a Git LFS pointer, not the image; run git lfs pull",
    ),
];

/// What a file that starts with `head` is and a way forward, as words that follow "this is".
pub fn advice(head: &[u8]) -> Option<&'static str> {
    let matches = |signature: &&Signature| {
        head.get(signature.offset..)
            .is_some_and(|rest| rest.starts_with(signature.magic))
    };
    if let Some(signature) = SIGNATURES.iter().find(matches) {
        return Some(signature.advice);
    }
    if is_freesurfer(head) {
        return Some(
            "a FreeSurfer MGH or MGZ volume; convert it to NIfTI with mri_convert or nibabel",
        );
    }
    advice_on_text(
        String::from_utf8_lossy(head).trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']),
    )
}

/// Its header is big-endian integers: the version 1, four sides, and the type of a voxel.
fn is_freesurfer(head: &[u8]) -> bool {
    let (words, _) = head.as_chunks::<4>();
    let numbers: Vec<_> = words
        .iter()
        .take(6)
        .copied()
        .map(u32::from_be_bytes)
        .collect();
    matches!(
        numbers[..],
        [1, 1..65536, 1..65536, 1..65536, 1..65536, ..=10]
    )
}

fn advice_on_text(text: &str) -> Option<&'static str> {
    let has_any = |keys: &[&str]| keys.iter().any(|key| text.contains(&format!("\"{key}\"")));
    if text.starts_with('<') && text.contains("<svg") {
        return Some("an SVG drawing, which has no pixels; export it as PNG");
    }
    if !text.starts_with(['{', '[']) {
        return None;
    }
    Some(if has_any(&["zarr_format", "multiscales"]) {
        "part of a Zarr store; run toposhrink-zarr on its folder, after pip install \"toposhrink[zarr]\""
    } else if has_any(&["FeatureCollection", "Feature"]) {
        "GeoJSON, which has outlines and no pixels; draw it with gdal_rasterize"
    } else if has_any(&[
        "annotations",
        "images",
        "categories",
        "licenses",
        "segmentation",
        "counts",
    ]) {
        "COCO JSON; draw its masks with annToMask in pycocotools, and save them as PNG or .npy"
    } else {
        "JSON, which is not an image; draw the masks that it lists, and save them as PNG or .npy"
    })
}
