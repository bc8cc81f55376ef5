//! How a rule's cost depends on the distance between two channels.

/// The kinds of [`Shape`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Form {
    /// 1 below `len`.
    Step,
    /// 1 from `from` on for `len` distances, wrapping round.
    Interval,
    /// What the distance lacks of `len`.
    Ramp,
    /// How far the distance is from `from`, for distances below `len`, which all real ones are.
    Miss,
}

/// The multiple of its weight that a rule charges at each distance, in grid units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape {
    pub form: Form,
    pub from: i32,
    pub len: u32,
}

impl Shape {
    pub fn closer_than(gap: i32) -> Self {
        Self { form: Form::Step, from: 0, len: gap as u32 }
    }

    pub fn exactly(distance: i32) -> Self {
        Self { form: Form::Interval, from: distance, len: 1 }
    }

    pub fn other_than(distance: i32) -> Self {
        Self { form: Form::Interval, from: distance + 1, len: u32::MAX }
    }

    #[inline]
    pub fn at(self, distance: i32) -> i32 {
        match self.form {
            Form::Step | Form::Interval => i32::from((distance.wrapping_sub(self.from) as u32) < self.len),
            Form::Ramp => (self.len as i32 - distance).max(0),
            Form::Miss => (distance - self.from).abs() * i32::from(distance < self.len as i32),
        }
    }

    /// The distance from which nothing is charged, if there is one.
    pub fn reach(self) -> Option<i32> {
        match self.form {
            Form::Miss => None,
            _ => i32::try_from(i64::from(self.from) + i64::from(self.len)).ok(),
        }
    }

    /// The most that is charged at distances up to `range`.
    pub fn peak(self, range: i32) -> i32 {
        self.at(0).max(self.at(range)).max(1)
    }
}
