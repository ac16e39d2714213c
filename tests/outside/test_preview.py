"""The preview of a placed volume, whichever way its axes are stored."""

import itertools

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk
from PIL import Image

CAPTION = 68
"""The rows above the first panel."""
PANEL = 512


def figure():
    """In RAS, with one label for each of the right hand, the nose and the crown."""
    voxels = np.zeros((16, 16, 16), np.uint8)
    voxels[6:10, 6:10, 2:12] = 1
    voxels[10:16, 6:8, 4:6] = 2
    voxels[8:10, 10:14, 8:10] = 3
    voxels[6:8, 8:10, 12:16] = 4
    return nibabel.Nifti1Image(voxels, np.eye(4))


def views(command, name, *flags):
    """The panels of the original, without their captions."""
    command.run(name, "-f", 1, "-o", "small.nii", "--preview", "preview.png", *flags)
    picture = np.array(Image.open("preview.png").convert("RGB"))
    tops = range(CAPTION, len(picture), PANEL + CAPTION)
    return [picture[top : top + PANEL, 16 : 16 + PANEL] for top in tops]


def reaches(view):
    """The edges of a view that a label comes to."""
    is_drawn = (view != view[0, 0]).any(axis=2)
    edges = {"top": is_drawn[0], "bottom": is_drawn[-1], "left": is_drawn[:, 0], "right": is_drawn[:, -1]}
    return {name for name, edge in edges.items() if edge.any()}


def test_the_head_is_at_the_top_and_the_right_hand_on_the_left(command):
    figure().to_filename("figure.nii")
    axial, coronal, sagittal = views(command, "figure.nii", "--labels", "--volume")
    assert [reaches(view) for view in (axial, coronal, sagittal)] == [{"left"}, {"top", "left"}, {"top"}]


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize(("signs", "name"), [((1, -1, -1), "turned.nii"), ((-1, 1, 1), "turned.nrrd")])
def test_the_picture_does_not_depend_on_how_the_axes_are_stored(command, order, signs, name):
    figure().to_filename("figure.nii")
    figure().as_reoriented(np.array([order, signs]).T).to_filename("stored.nii")
    sitk.WriteImage(sitk.ReadImage("stored.nii"), name)
    upright, turned = (views(command, file, "--labels", "--volume") for file in ("figure.nii", name))
    assert np.array_equal(upright, turned)


def test_a_slice_is_upright_too(command):
    voxels = np.zeros((16, 16, 1), np.uint8)
    voxels[6:10, 8:] = 1
    nibabel.Nifti1Image(voxels, np.eye(4)).to_filename("slice.nii")
    for flags in [], ["--labels"]:
        assert [reaches(view) for view in views(command, "slice.nii", *flags)] == [{"top"}]


def test_thick_slices_are_drawn_as_thick_as_they_are(command):
    fine = figure()
    fine.to_filename("fine.nii")
    nibabel.Nifti1Image(fine.get_fdata()[:, :, ::2].astype(np.uint8), np.diag([1, 1, 2, 1])).to_filename("thick.nii")
    pictures = (views(command, name, "--labels", "--volume") for name in ("fine.nii", "thick.nii"))
    fine_outlines, thick_outlines = ([view != view[0, 0] for view in picture] for picture in pictures)
    assert np.array_equal(np.any(fine_outlines, axis=-1), np.any(thick_outlines, axis=-1))
