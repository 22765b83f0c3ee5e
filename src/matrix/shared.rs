//! Products whose rows are shared out among threads.

use crate::kernel::{Block, BlockMut};
use crate::ring::Arithmetic;

/// How many pieces so many products of entries are shared out in.
#[cfg(feature = "rayon")]
fn pieces<T>(products: usize) -> usize {
    // Less work than this takes about as long as waking a thread.
    const LEAST_WORK: usize = 1 << 20;
    let most = products.saturating_mul(size_of::<T>().div_ceil(8)) / LEAST_WORK;
    if most <= 1 {
        return 1;
    }
    match crate::threads::available() {
        1 => 1,
        // Several for each thread, as one may come late.
        threads => most.min(3 * threads),
    }
}

/// Does some work and a product of so many entries of type `T`, at once if that is worth a thread.
pub fn beside<T, O: Send>(
    _products: usize,
    work: impl FnOnce() -> O + Send,
    product: impl FnOnce() + Send,
) -> O {
    #[cfg(feature = "rayon")]
    if pieces::<T>(_products) > 1 {
        return rayon::join(work, product).0;
    }
    product();
    work()
}

/// c −= a·b.
pub fn sub_product<A: Arithmetic>(
    ops: &A,
    c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    crate::threads::checkpoint();
    #[cfg(feature = "rayon")]
    {
        use rayon::prelude::*;
        let pieces = pieces::<A::Raw>((c.rows * c.cols).saturating_mul(a.cols));
        if pieces > 1 {
            let BlockMut {
                data,
                rows,
                cols,
                stride,
            } = c;
            let height = rows.div_ceil(pieces).next_multiple_of(8);
            let end = (rows - 1) * stride + cols;
            return data[..end]
                .par_chunks_mut(height * stride)
                .enumerate()
                .for_each(|(piece, data)| {
                    let top = piece * height;
                    let height = height.min(rows - piece * height);
                    ops.sub_product(
                        BlockMut::new(data, height, cols, stride),
                        a.part(top, 0, height, a.cols),
                        b,
                    );
                });
        }
    }
    ops.sub_product(c, a, b);
}
