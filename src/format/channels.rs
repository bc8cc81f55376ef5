//! Lists of channels as people write them: `1-35, 68-90` or `470.1-478.0 step 0.025`.

use crate::error::{Error, Result, quoted};
use crate::model::{Channel, ChannelSet, Distance, Numbering, limits};

pub struct List {
    /// As positions.
    pub channels: ChannelSet,
    /// The step that the list states, if any.
    pub step: Option<Distance>,
}

/// Reads numbers and ranges, separated by commas, semicolons or spaces.
///
/// A range without a step of its own takes one stated elsewhere in the list, or else `default_step`.
pub fn parse(text: &str, default_step: Distance, numbering: Numbering) -> Result<List> {
    let spaced =
        text.to_lowercase().replace("..", "-").replace(['-', '–', '—'], " - ").replace([',', ';', '|'], " ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let steps = words.windows(2).filter(|pair| pair[0] == "step").map(|pair| pair[1].parse());
    let stated = steps.collect::<Result<Vec<Distance>>>()?.into_iter().min();
    let (mut channels, mut rest) = (Vec::new(), &words[..]);
    while !rest.is_empty() {
        let (low, high, step, used) = match *rest {
            [low, "-" | "to", high, "step", step, ..] => (low, high, step.parse()?, 5),
            [low, "-" | "to", high, ..] => (low, high, stated.unwrap_or(default_step), 3),
            [only, ..] if only != "-" => (only, only, default_step, 1),
            _ => {
                return Err(Error::input(format!(
                    "{} is not a list of channels such as 1-12, 20",
                    quoted(text)
                )));
            }
        };
        let [low, high]: [Channel; 2] = [low.parse()?, high.parse()?];
        // With ARFCN numbers, 975-124 runs through 1023 and on from 0.
        let [first, last] =
            if low > high { [low, high].map(|end| numbering.position(end)) } else { [low, high] };
        let range = ChannelSet::range(first, last, step)?;
        if range.as_slice().last() != Some(&last) {
            return Err(Error::input(format!(
                "steps of {step} from {low} do not reach {high}: state the step, as in \"{low}-{high} step 0.025\""
            )));
        }
        channels.extend(range.as_slice().iter().map(|&number| numbering.position(number)));
        if channels.len() > 2 * limits::CHANNELS {
            channels = ChannelSet::from_iter(channels).as_slice().to_vec();
            limits::check(channels.len() as u128, limits::CHANNELS, "channels")?;
        }
        rest = &rest[used..];
    }
    let channels = ChannelSet::from_iter(channels);
    limits::check(channels.as_slice().len() as u128, limits::CHANNELS, "channels")?;
    Ok(List { channels, step: stated })
}

/// The list that [`parse`] reads back as `channels`, given the same step and numbering.
pub fn text(channels: &ChannelSet, step: Distance, numbering: Numbering) -> String {
    let numbers: ChannelSet =
        channels.as_slice().iter().map(|&position| numbering.number(position)).collect();
    let runs = numbers.as_slice().chunk_by(|&low, &high| low + step == high).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(list: &str, numbering: Numbering) -> Result<String> {
        let list = parse(list, Distance::whole(1), numbering)?;
        Ok(text(&list.channels, list.step.unwrap_or(Distance::whole(1)), numbering))
    }

    #[test]
    fn reads_ranges_lists_and_steps() {
        assert_eq!(read("7, 1 - 3;2 5..6", Numbering::Plain).unwrap(), "1-3, 5-7");
        assert_eq!(
            read("470.1-470.2, 471-471.05 step 0.025", Numbering::Plain).unwrap(),
            "470.1-470.2, 471-471.05"
        );
        assert_eq!(read("1022-1", Numbering::Arfcn).unwrap(), "0-1, 1022-1023");
    }

    #[test]
    fn refuses_ranges_that_mean_something_else() {
        for list in ["5-1", "470.1-478", "1-1000000000", "1-", "-3", "1-4 step 0", "one"] {
            assert!(read(list, Numbering::Plain).is_err(), "{list}");
        }
    }
}
