//! The slope and the intercept that turn stored values into real ones, without making two ids one.

use crate::formats::error::{Result, refuse};
use crate::formats::pixels::depth::{Depth, Number};
use crate::formats::pixels::raster::Raster;

/// Up to these magnitudes single and double precision hold every whole number.
const WHOLE_IN_SINGLE: f64 = (1_u64 << f32::MANTISSA_DIGITS) as f64;
const WHOLE_IN_DOUBLE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

#[derive(Clone, Copy)]
pub struct Scaling {
    pub slope: f64,
    pub intercept: f64,
}

impl Scaling {
    /// The real value, which is exact too if the stored one and the scaling are whole numbers.
    fn of(self, stored: Number) -> Number {
        let whole = |number: f64| (number.fract() == 0.0).then_some(number as i128);
        let exact = || {
            let product = stored.exact?.checked_mul(whole(self.slope)?)?;
            product.checked_add(whole(self.intercept)?)
        };
        Number {
            value: stored.value * self.slope + self.intercept,
            exact: exact(),
        }
    }

    /// The type for the real values of `stored`. Single precision comes first, since the slope has
    /// that, and in it 255 times 1/255 is 1 again.
    pub fn depth_for(self, stored: &mut Raster<'_>) -> Result<Depth> {
        let depth = stored.layout.depth;
        let bound = (depth.white() + 1.0) * self.slope.abs() + self.intercept.abs();
        if depth.kind() != 'f' && bound < WHOLE_IN_SINGLE {
            return Ok(Depth::F32);
        }
        let mut largest = 0.0_f64;
        let mut range = Some([0, 0]);
        stored.scan(|_, _, row| {
            for sample in row.chunks_exact(depth.size()) {
                let Number { value, exact } = self.of(depth.get(sample));
                largest = largest.max(value.abs());
                range = range
                    .zip(exact)
                    .map(|([low, high], id)| [id.min(low), id.max(high)]);
            }
            Ok(())
        })?;
        Ok(match range {
            _ if largest < WHOLE_IN_SINGLE => Depth::F32,
            Some(ends) if largest >= WHOLE_IN_DOUBLE => {
                if ends.iter().all(|&end| i64::try_from(end).is_ok()) {
                    Depth::I64
                } else if ends.iter().all(|&end| u64::try_from(end).is_ok()) {
                    Depth::U64
                } else {
                    refuse!("its slope and intercept give values that 64 bits cannot hold");
                }
            }
            _ => Depth::F64,
        })
    }

    /// Makes `real` the values of type `to` that a `row` of type `from` stands for.
    pub fn apply(self, row: &[u8], [from, to]: [Depth; 2], real: &mut Vec<u8>) {
        real.clear();
        for sample in row.chunks_exact(from.size()) {
            let Number { value, exact } = self.of(from.get(sample));
            match to {
                // The usual type is spared an allocation for each voxel.
                Depth::F32 => real.extend((value as f32).to_ne_bytes()),
                _ => real.extend(to.put(value, exact)),
            }
        }
    }
}
