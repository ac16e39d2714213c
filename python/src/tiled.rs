//! The boxes of an array that is shrunk in tiles, and the work in one of them.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use toposhrink::{Side, Stuck, internal};

use crate::failure::{failure, refusal};
use crate::keywords::Keywords;
use crate::labels::Labels;
use crate::region::in_numpy_order;

type Packed<'py> = Bound<'py, PyArray1<u32>>;

/// Where a pair is, and its two labels. The background is `None`.
type StuckPair = (Vec<usize>, [Option<i128>; 2]);

#[pyclass(frozen, module = "toposhrink._native")]
pub struct Tiling {
    tiling: internal::Tiling,
    axes: usize,
}

/// Two or three numbers in NumPy's order as x, y and z, which is `missing` for a flat image.
fn along_xyz(numbers: &[usize], missing: usize) -> PyResult<[usize; 3]> {
    match *numbers {
        [y, x] => Ok([x, y, missing]),
        [z, y, x] => Ok([x, y, z]),
        _ => Err(PyValueError::new_err("expected two or three numbers")),
    }
}

fn slices<'a>(arrays: &'a [PyReadonlyArray1<'_, u32>]) -> PyResult<Vec<&'a [u32]>> {
    arrays.iter().map(|array| Ok(array.as_slice()?)).collect()
}

fn described(stuck: Option<Stuck>) -> Vec<StuckPair> {
    let label = |side| match side {
        Side::Label(id) => Some(id),
        Side::Background | Side::Outside => None,
    };
    let pairs = stuck.into_iter().flat_map(|stuck| stuck.pairs);
    pairs
        .map(|pair| (in_numpy_order(pair.place), pair.sides.map(label)))
        .collect()
}

impl Tiling {
    fn turned(&self, cuts: [Vec<usize>; 3]) -> Vec<Vec<usize>> {
        cuts.into_iter().take(self.axes).rev().collect()
    }
}

#[pymethods]
impl Tiling {
    #[new]
    fn new(
        shape: Vec<usize>,
        tile: usize,
        is_binary: bool,
        keywords: Keywords<'_>,
    ) -> PyResult<Self> {
        let options = keywords.label_options()?;
        let tiling = internal::Tiling::new(along_xyz(&shape, 1)?, shape.len() == 3, tile, &options);
        Ok(Self {
            tiling: tiling.map_err(refusal)?.binary(is_binary),
            axes: shape.len(),
        })
    }

    /// For the original and then each stage, the cells at which it is cut along each axis.
    fn cuts(&self) -> Vec<Vec<Vec<usize>>> {
        let stages = (0..self.tiling.stages()).map(Some);
        let cuts = |stage| self.turned(self.tiling.cuts(stage));
        [None].into_iter().chain(stages).map(cuts).collect()
    }

    fn pixel_cuts(&self) -> Vec<Vec<usize>> {
        self.turned(self.tiling.pixel_cuts())
    }

    fn pack<'py>(
        &self,
        py: Python<'py>,
        index: Vec<usize>,
        image: &Labels,
    ) -> PyResult<Packed<'py>> {
        let index = along_xyz(&index, 0)?;
        let packed = py.detach(|| self.tiling.pack(index, &image.images[0]));
        Ok(PyArray1::from_vec(py, packed.map_err(refusal)?))
    }

    fn unpack(&self, py: Python<'_>, packed: PyReadonlyArray1<'_, u32>) -> PyResult<Labels> {
        let packed = packed.as_slice()?;
        let image = py.detach(|| self.tiling.unpack(packed)).map_err(refusal)?;
        Ok(Labels::one(image))
    }

    fn step<'py>(
        &self,
        py: Python<'py>,
        stage: usize,
        index: Vec<usize>,
        before: Vec<PyReadonlyArray1<'_, u32>>,
        original: Vec<PyReadonlyArray1<'_, u32>>,
    ) -> PyResult<(Packed<'py>, Vec<StuckPair>)> {
        let index = along_xyz(&index, 0)?;
        let before = slices(&before)?;
        let original = slices(&original)?;
        let step = py
            .detach(|| self.tiling.step(stage, index, &before, &original))
            .map_err(|error| failure(0, error))?;
        Ok((PyArray1::from_vec(py, step.packed), described(step.stuck)))
    }
}
