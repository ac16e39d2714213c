//! Measures of how alike two masks are.
