//! Putting the axes of an array in another order.

/// The array of `sides`, whose last axis varies fastest and whose samples take `size` bytes, with
/// its axis `order[0]` first, `order[1]` next, and so on.
pub fn transpose(bytes: &[u8], sides: &[usize], order: &[usize], size: usize) -> Vec<u8> {
    let stride = |axis: usize| size * sides[axis + 1..].iter().product::<usize>();
    let mut axes: Vec<Walk> = order
        .iter()
        .filter(|&&axis| sides[axis] > 1)
        .map(|&axis| Walk {
            side: sides[axis],
            stride: stride(axis),
        })
        .collect();
    if axes.is_empty() {
        axes.push(Walk {
            side: 1,
            stride: size,
        });
    }
    let mut ordered = Vec::with_capacity(bytes.len());
    copy(bytes, &axes, size, &mut ordered);
    ordered
}

/// One axis of the result, as steps through the original.
#[derive(Clone, Copy)]
struct Walk {
    side: usize,
    /// In bytes.
    stride: usize,
}

fn copy(bytes: &[u8], axes: &[Walk], size: usize, ordered: &mut Vec<u8>) {
    let starts = (0..axes[0].side).map(|index| index * axes[0].stride);
    match axes {
        [_] if size == 1 => ordered.extend(starts.map(|start| bytes[start])),
        [_] => ordered.extend(starts.flat_map(|start| &bytes[start..start + size])),
        _ => {
            for start in starts {
                copy(&bytes[start..], &axes[1..], size, ordered);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn samples_move_whole_and_come_back() {
        assert_eq!(
            transpose(b"aAbBcCdDeEfF", &[2, 3], &[1, 0], 2),
            b"aAdDbBeEcCfF"
        );
        let bytes: Vec<u8> = (0..24).collect();
        let moved = transpose(&bytes, &[2, 1, 3, 4], &[3, 0, 1, 2], 1);
        assert_eq!(moved[..7], [0, 4, 8, 12, 16, 20, 1]);
        assert_eq!(transpose(&moved, &[4, 2, 1, 3], &[1, 2, 3, 0], 1), bytes);
    }
}
