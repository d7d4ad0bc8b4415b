//! Many moving obstacles over one block, as balls that are scanned sixteen at a time, interval by interval.
//!
//! A fast obstacle's box over a whole block meets most robots, while its ball in one interval meets few.

use super::sifting::{Near, NearList};
use super::sweep::Sweep;
use super::window::INTERVALS;
use crate::simd::*;

/// Among so many near pairs one is likely to touch, and then later intervals need no scan.
const ENOUGH_PAIRS: usize = 8;

/// One obstacle in the intervals of a block.
pub struct Member {
    pub visit: u32,
    /// The intervals in which it exists and is within the robot's reach.
    pub present: Mask,
    /// In each, a ball that holds it with its clearance and its margin.
    pub middle: [Row; 3],
    pub swept: Row,
}

/// Sixteen obstacles in one interval.
#[derive(Clone, Default)]
struct Group {
    middle: [Row; 3],
    swept: Row,
    visits: [u16; LANES],
    occupied: Mask,
}

#[derive(Default)]
pub struct Crowd {
    groups: Vec<Group>,
    /// Where each interval's groups begin, and the last one's end.
    starts: [usize; LANES],
    /// No visit has so high a number.
    visits: usize,
}

impl Crowd {
    /// Fewer obstacles are found as quickly by their boxes. More are mostly far away, which a tree finds out sooner.
    pub const SIZES: std::ops::RangeInclusive<usize> = 8..=1024;

    /// The members come in the order of their visits, which number less than 2¹⁶.
    pub fn new(members: &[Member]) -> Self {
        let mut starts = [0; LANES];
        for k in 0..INTERVALS {
            let count = members.iter().filter(|member| member.present >> k & 1 == 1).count();
            starts[k + 1] = starts[k] + count.div_ceil(LANES);
        }
        let (mut groups, mut slots) =
            (vec![Group::default(); starts[INTERVALS]], starts.map(|start| start * LANES));
        for member in members {
            for k in Bits(member.present) {
                let (group, lane) = (&mut groups[slots[k] / LANES], slots[k] % LANES);
                for (row, own) in group.middle.iter_mut().zip(&member.middle) {
                    row.0[lane] = own.0[k];
                }
                (group.swept.0[lane], group.visits[lane]) = (member.swept.0[k], member.visit as u16);
                group.occupied |= 1 << lane;
                slots[k] += 1;
            }
        }
        Self { groups, starts, visits: members.last().map_or(0, |member| member.visit as usize + 1) }
    }

    /// Adds the pairs of one of `parts` and a member whose balls come within `gap` in one of the intervals `live`.
    /// In each interval, `around` is a ball that holds all the parts with that gap. `slots` is scratch, all zero.
    ///
    /// It goes forwards in time, and returns the intervals that are left once there are enough pairs to test.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &self,
        simd: S,
        (sweep, parts, gap): (&Sweep, &[u32], f32),
        (around, live): ((Points<S>, Lanes<S>), Mask),
        (pairs, slots): (&mut NearList, &mut Vec<u32>),
    ) -> Mask {
        if self.groups.is_empty() {
            return 0;
        }
        if slots.len() < self.visits * parts.len() {
            slots.resize(self.visits * parts.len(), 0);
        }
        let (centre, radius, first) = (around.0.rows(), Row::of(around.1), pairs.all().len());
        let mut left = Bits(live);
        while let Some(k) = (pairs.all().len() < first + ENOUGH_PAIRS).then(|| left.next()).flatten() {
            let (centre, radius) = (Points::lane(simd, &centre, k), splat(simd, radius.0[k]));
            // Which groups are near is too hard to predict for a branch on each.
            for groups in self.groups[self.starts[k]..self.starts[k + 1]].chunks(Mask::BITS as usize) {
                let mut near = 0u32;
                for (i, group) in groups.iter().enumerate() {
                    near |= u32::from(group.meeting(simd, centre, radius) != 0) << i;
                }
                while near != 0 {
                    let group = &groups[near.trailing_zeros() as usize];
                    near &= near - 1;
                    for (i, &part) in parts.iter().enumerate() {
                        let rows = &sweep.parts[part as usize];
                        let ball = (Points::lane(simd, &rows.middle, k), splat(simd, rows.swept.0[k] + gap));
                        for lane in Bits(group.meeting(simd, ball.0, ball.1)) {
                            let visit = u32::from(group.visits[lane]);
                            let slot = &mut slots[i * self.visits + visit as usize];
                            if *slot == 0 {
                                pairs.keep(Near { open: 1 << k, visit, track: 0, part });
                                *slot = pairs.all().len() as u32;
                            }
                            pairs.all()[*slot as usize - 1].open |= 1 << k;
                        }
                    }
                }
            }
        }
        for pair in &pairs.all()[first..] {
            let i = parts.iter().position(|part| *part == pair.part).unwrap_or_default();
            slots[i * self.visits + pair.visit as usize] = 0;
        }
        left.0
    }
}

impl Group {
    #[inline(always)]
    fn meeting<S: Simd>(&self, simd: S, centre: Points<S>, radius: Lanes<S>) -> Mask {
        let reach = self.swept.load(simd) + radius;
        self.occupied & !less(reach * reach, (Points::load(simd, &self.middle) - centre).norm_squared())
    }
}
