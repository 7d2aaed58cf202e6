//! An answer is compared on the scale that its recount found.

use alloc::borrow::Cow;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::memory::Charge;
use crate::plan::{Decomposition, Scale};
use crate::{Answer, Result};

/// The answer with an entry for each of the recount's, or `None` if it has a weight that none of those stands for.
pub(super) fn on_scale<'a>(
    answer: &'a Answer,
    recount: &Decomposition,
    charge: &mut Charge,
) -> Result<Option<Cow<'a, Answer>>> {
    let (scale, entries) = (recount.scale.unwrap_or(Scale::PLAIN), recount.entries.unwrap_or(0));
    let mut make_room = || charge.resize(answer.bytes() + entries as usize * size_of::<BigUint>());
    let counts = match answer {
        Answer::Levels(levels) => {
            make_room()?;
            scale.counts(levels.iter().cloned(), entries)?
        }
        Answer::Distribution(counts) if scale != Scale::PLAIN => {
            make_room()?;
            scale.counts((0..).zip(counts.iter().cloned()).filter(|(_, count)| !count.is_zero()), entries)?
        }
        _ => return Ok(Some(Cow::Borrowed(answer))),
    };
    Ok(counts.map(|counts| Cow::Owned(Answer::Distribution(counts))))
}
