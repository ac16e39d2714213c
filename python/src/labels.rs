//! Label images and volumes: arrays in and out, shrinking, and comparing.

use numpy::{Element, PyArray1, PyArrayDyn, PyArrayMethods, PyUntypedArrayMethods};
use pyo3::exceptions::{PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use toposhrink::formats::{LabelSource, Preview, Sample, labels_in};
use toposhrink::internal::check_labels_on;
use toposhrink::{
    LabelComparison, LabelGrid, LabelImage, LabelRegion, LabelTopology, ShrunkLabels, Side,
    downsample_labels, max_gap_of_labels,
};

use crate::batch::Batch;
use crate::failure::refusal;
use crate::images::{Images, for_element_type};
use crate::keywords::Keywords;
use crate::region::{gap_fields, in_numpy_order, place_text};
use crate::report::dict;

/// A type that ids can be written in.
trait Id: Element + Sample {
    fn of(id: i128) -> Self;
}

macro_rules! ids {
    ($($type:ty: $convert:expr),+ $(,)?) => {$(
        impl Id for $type {
            fn of(id: i128) -> Self {
                $convert(id)
            }
        }
    )+};
}

fn real(id: i128) -> f64 {
    if id == LabelSource::MISSING {
        f64::NAN
    } else {
        id as f64
    }
}

ids! {
    bool: |id| id != 0, f32: |id| real(id) as f32, f64: real,
    u8: |id| id as u8, u16: |id| id as u16, u32: |id| id as u32, u64: |id| id as u64,
    i8: |id| id as i8, i16: |id| id as i16, i32: |id| id as i32, i64: |id| id as i64,
}

/// One or more label images, or volumes, of one size.
#[pyclass(frozen, module = "toposhrink._native")]
pub struct Labels {
    pub images: Vec<LabelImage>,
}

impl Labels {
    fn read_as<T: Id>(
        array: &Bound<'_, PyArrayDyn<T>>,
        is_volume: bool,
        keywords: &Keywords<'_>,
    ) -> PyResult<Self> {
        let (depth, height, width) = match *array.shape() {
            [.., depth, height, width] if is_volume => (Some(depth), height, width),
            [.., height, width] if !is_volume => (None, height, width),
            _ => return Err(PyValueError::new_err("the array has too few axes")),
        };
        let options = keywords.reading()?;
        let borrowed = array.try_readonly()?;
        let samples = borrowed.as_slice()?;
        let images = array
            .py()
            .detach(|| labels_in(samples, width, height, depth, &options))
            .map_err(refusal)?;
        Ok(Self { images })
    }

    fn paint_as<'py, T: Id>(
        &self,
        like: &Bound<'py, PyArrayDyn<T>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = like.py();
        let samples = py.detach(|| match &self.images[..] {
            [image] => image.to_vec(T::of),
            images => images
                .iter()
                .flat_map(|image| image.to_vec(T::of))
                .collect(),
        });
        Ok(PyArray1::from_vec(py, samples).into_any())
    }
}

#[pymethods]
impl Labels {
    /// The ids of an aligned array in C order.
    #[staticmethod]
    fn read(array: &Bound<'_, PyAny>, is_volume: bool, keywords: Keywords<'_>) -> PyResult<Self> {
        for_element_type!(array, |array| Self::read_as(array, is_volume, &keywords))
    }

    /// The volumes that each `depth` of the masks make.
    #[staticmethod]
    fn stack(masks: &Images, depth: usize) -> PyResult<Self> {
        let volumes = masks.all().chunks(depth.max(1)).map(LabelImage::from_masks);
        Ok(Self {
            images: volumes.collect::<Result<_, _>>().map_err(refusal)?,
        })
    }

    /// That of one image, in NumPy's order.
    fn shape(&self) -> Vec<usize> {
        let first = &self.images[0];
        let depth = first.is_volume().then(|| first.depth());
        depth
            .into_iter()
            .chain([first.height(), first.width()])
            .collect()
    }

    /// All the ids end to end, in the type of the array `like`.
    fn paint<'py>(&self, like: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        for_element_type!(like, |like| self.paint_as(like))
    }

    fn pick(&self, position: usize) -> PyResult<Self> {
        let image = self
            .images
            .get(position)
            .ok_or_else(|| PyValueError::new_err("there is no such image"))?;
        Ok(Self {
            images: vec![image.clone()],
        })
    }

    /// The number of each pixel's region.
    fn regions(&self, py: Python<'_>, keywords: Keywords<'_>) -> PyResult<Self> {
        let connectivity = keywords.connectivity()?;
        Ok(Self {
            images: py.detach(|| {
                self.images
                    .iter()
                    .map(|image| image.regions(connectivity))
                    .collect()
            }),
        })
    }

    /// For each image, its components, tunnels, and holes or cavities.
    fn betti(&self, py: Python<'_>, keywords: Keywords<'_>) -> PyResult<Vec<[u64; 3]>> {
        let border = keywords.border()?;
        let connectivity = keywords.connectivity()?;
        let count = |image| LabelTopology::of(image, border, connectivity);
        Ok(py.detach(|| {
            self.images
                .iter()
                .map(count)
                .map(|found| [found.components, found.tunnels, found.holes])
                .collect()
        }))
    }

    fn check<'py>(
        &self,
        smalls: &Self,
        keywords: Keywords<'py>,
        py: Python<'py>,
    ) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let border = keywords.border()?;
        let connectivity = keywords.connectivity()?;
        let grid = if keywords.has_scale()? {
            Some(LabelGrid::new(&self.images[0], &keywords.label_options()?).map_err(refusal)?)
        } else {
            LabelGrid::between(&self.images[0], &smalls.images[0])
        };
        let compare = |(original, small)| {
            py.check_signals()?;
            let found = py
                .detach(|| check_labels_on(original, small, grid.as_ref(), border, connectivity))
                .map_err(refusal)?;
            let gap_on = |grid| max_gap_of_labels(original, small, grid, border, connectivity);
            let gap = py
                .detach(|| grid.as_ref().map(gap_on).transpose())
                .map_err(refusal)?;
            let (cells, place) = gap_fields(gap.flatten());
            let fields = compared(py, original, &found)?;
            fields.set_item("max_gap", cells)?;
            fields.set_item(
                "max_gap_at",
                place.map(|place| PyTuple::new(py, place)).transpose()?,
            )?;
            Ok(fields)
        };
        self.images
            .iter()
            .zip(&smalls.images)
            .map(compare)
            .collect()
    }

    fn downsample(&self, py: Python<'_>, keywords: Keywords<'_>) -> PyResult<Self> {
        Ok(Self {
            images: self.shrink(py, &keywords, |small| small.image)?,
        })
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        keywords: Keywords<'py>,
    ) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let results = self.shrink(py, &keywords, |small| small)?;
        self.images
            .iter()
            .zip(results)
            .map(|(original, small)| report(py, original, small))
            .collect()
    }

    /// The preview, as a PNG file, of the `small` image that `keywords` made from its first.
    fn preview(&self, py: Python<'_>, small: &Self, keywords: Keywords<'_>) -> PyResult<Vec<u8>> {
        let options = keywords.label_options()?;
        py.detach(|| {
            let mut preview = Preview::new();
            preview
                .add_labels(&self.images[0], &options, &small.images[0])
                .map_err(refusal)?;
            preview
                .to_png()
                .map_err(|error| PyRuntimeError::new_err(error.to_string()))
        })
    }
}

impl Labels {
    fn shrink<T: Send>(
        &self,
        py: Python<'_>,
        keywords: &Keywords<'_>,
        keep: fn(ShrunkLabels) -> T,
    ) -> PyResult<Vec<T>> {
        let options = keywords.label_options()?;
        let batch = Batch::new(self.images.len(), keywords)?;
        let results = batch.run(py, |cancel| {
            batch.solve_each(&self.images, cancel, |image, threads| {
                let options = options.clone().threads(threads).cancel(cancel.clone());
                downsample_labels(image, &options).map(keep)
            })
        })?;
        Ok(results?)
    }
}

/// Checks the options, and gives the shape that they shrink an image of `shape` to.
#[pyfunction]
pub fn label_output_shape(shape: Vec<usize>, keywords: Keywords<'_>) -> PyResult<Vec<usize>> {
    let sides = match shape[..] {
        [height, width] => [width, height, 1],
        [depth, height, width] => [width, height, depth],
        _ => return Err(PyTypeError::new_err("expected two or three sides")),
    };
    let size = LabelGrid::for_size(sides, &keywords.label_options()?)
        .map_err(refusal)?
        .size();
    Ok(size[..shape.len()].iter().rev().copied().collect())
}

/// A label's id. The background is 0 unless that is a label; then, like the outside, it is `None`.
fn id_of(original: &LabelImage, side: Side) -> Option<i128> {
    match side {
        Side::Label(id) => Some(id),
        Side::Background if original.labels().binary_search(&0).is_err() => Some(0),
        Side::Background | Side::Outside => None,
    }
}

fn compared<'py>(
    py: Python<'py>,
    original: &LabelImage,
    found: &LabelComparison,
) -> PyResult<Bound<'py, PyDict>> {
    let both = |count: fn(LabelTopology) -> u64| (count(found.before), count(found.after));
    let pairs = found
        .changed_pairs()
        .into_iter()
        .map(|[a, b]| (id_of(original, a), id_of(original, b)));
    let differences = found
        .differences
        .iter()
        .map(|difference| difference.describe(|side| side.to_string(), place_text));
    Ok(dict!(py, {
        same_tree: found.is_same(),
        certain: found.is_certain,
        labels: both(|counts| counts.labels),
        components: both(|counts| counts.components),
        tunnels: original.is_volume().then(|| both(|counts| counts.tunnels)),
        holes: both(|counts| counts.holes),
        contacts: both(|counts| counts.contacts),
        changed_labels: found.changed_labels(),
        changed_pairs: Vec::from_iter(pairs),
        differences: Vec::from_iter(differences),
    }))
}

fn report<'py>(
    py: Python<'py>,
    original: &LabelImage,
    small: ShrunkLabels,
) -> PyResult<Bound<'py, PyDict>> {
    let removed = |region: &LabelRegion| {
        (
            id_of(original, region.side),
            in_numpy_order(region.place),
            region.area,
        )
    };
    Ok(dict!(py, {
        comparison: compared(py, original, &small.comparison)?,
        mask: Labels { images: vec![small.image] },
        regions: small.regions.map(|regions| Labels { images: vec![regions] }),
        status: small.status.name(),
        intersection: small.overlap.intersection,
        union: small.overlap.union,
        iou: small.overlap.iou(),
        mean_iou: small.overlap.mean_iou,
        dice: small.overlap.dice(),
        bound: small.bound,
        max_gap: small.max_gap.map(|gap| gap.cells),
        removed: Vec::from_iter(small.removed.iter().map(removed)),
        seconds: small.elapsed.as_secs_f64(),
    }))
}
