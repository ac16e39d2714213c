//! Many short lists in one allocation.

pub struct Groups<T> {
    items: Vec<T>,
    /// Group `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
}

impl<T: Copy + Default> Groups<T> {
    /// So many groups, of the items that `each` hands over with their group. It is called twice.
    pub fn new(count: usize, each: impl Fn(&mut dyn FnMut(usize, T))) -> Self {
        let mut starts = vec![0; count + 2];
        each(&mut |group, _| starts[group + 2] += 1);
        for group in 2..starts.len() {
            starts[group] += starts[group - 1];
        }
        // Each start lies one place up while its group fills, and so ends as that of the next.
        let mut items = vec![T::default(); starts[count + 1] as usize];
        each(&mut |group, item| {
            items[starts[group + 1] as usize] = item;
            starts[group + 1] += 1;
        });
        starts.pop();
        Self { items, starts }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn of(&self, group: usize) -> &[T] {
        &self.items[self.starts[group] as usize..self.starts[group + 1] as usize]
    }
}
