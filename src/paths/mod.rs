//! Shortest paths on a small mask, in the coordinates of the large one.
