//! The one curve that schedules follow.

/// The point `fraction` of the way from `from` to `to` in equal ratios: from (to / from)^fraction.
pub fn geometric(from: f64, to: f64, fraction: f64) -> f64 {
    from * libm::pow(to / from, fraction.clamp(0.0, 1.0))
}
