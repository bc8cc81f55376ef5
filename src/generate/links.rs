//! Radio links in the manner of the TNET data in Whitford's thesis (1999): irregular frequencies in MHz,
//! wide separations between links that share a site, narrow ones between nearby sites, and a cost of 1
//! for each MHz by which a separation falls short.

use std::collections::BTreeSet;

use super::Recipe;
use crate::engine::Rng;
use crate::error::Result;
use crate::model::{Cell, CellId, Channel, Cost, Distance, Price, ProblemBuilder, Requirement};

/// Frequencies and separations are in tenths of a MHz.
const TENTH: i64 = Distance::whole(1).0 / 10;
const LOWEST: i64 = 13_500;
const CO_SITE: [i64; 4] = [287, 287, 271, 451];
const FAR_SITE: [i64; 4] = [1, 35, 61, 91];
/// The share of the rules that are between links with a site in common.
const CO_SITE_SHARE: f64 = 0.85;

pub fn generate(recipe: Recipe) -> Result<ProblemBuilder> {
    let (count, mut rng) = (recipe.cells.unwrap_or(200), Rng::new(recipe.seed, 0));
    let wanted = recipe.rules.unwrap_or(count * 31 / 4).min(count * (count - 1) / 2);
    let mut frequencies = vec![LOWEST];
    for _ in 1..recipe.channels.unwrap_or(40) {
        frequencies.push(frequencies[frequencies.len() - 1] + 10 + rng.below(185) as i64);
    }
    let mut builder = ProblemBuilder::new(frequencies.iter().map(|&tenths| Channel(tenths * TENTH)));

    // Each link joins a site to one nearby. A site with k links has k(k - 1)/2 rules, and each link has two sites.
    let links_per_site = 1.0 + CO_SITE_SHARE * wanted as f64 / count as f64;
    let columns = (2.0 * count as f64 / links_per_site).sqrt().round().max(2.0) as usize;
    let nearby = |site: usize, rng: &mut Rng| {
        let [row, column] =
            [site / columns, site % columns].map(|at| (at + columns * 2 + rng.below(5) - 2) % columns);
        row * columns + column
    };
    let (mut at_site, mut homes) = (vec![Vec::new(); columns * columns], Vec::new());
    for link in 0..count {
        let home = link % at_site.len();
        let other = (0..8)
            .map(|_| nearby(home, &mut rng))
            .filter(|&site| site != home)
            .min_by_key(|&site| at_site[site].len());
        [Some(home), other].into_iter().flatten().for_each(|site| at_site[site].push(link));
        homes.push(home);
        let cell = Cell::new(format!("L{}", link + 1), 1).on_site(format!("S{}", home + 1));
        builder.cell(Cell {
            location: Some([home % columns, home / columns].map(|at| 10.0 * at as f64)),
            ..cell
        })?;
    }

    let mut pairs = BTreeSet::new();
    let mut rules: Vec<(usize, usize, i64)> = Vec::new();
    for links in &at_site {
        for (a, b) in
            links.iter().enumerate().flat_map(|(index, &b)| links[..index].iter().map(move |&a| (a, b)))
        {
            if rules.len() < wanted && pairs.insert((a, b)) {
                rules.push((a, b, rng.pick(&CO_SITE)));
            }
        }
    }
    let hidden = recipe.plant.then(|| hidden_plan(count, &frequencies, &rules, &mut rng));
    let room = |a: usize, b: usize| hidden.as_ref().map_or(i64::MAX, |plan| (plan[a] - plan[b]).abs());
    rules.retain(|&(a, b, _)| room(a, b) > 0);
    for _ in 0..50 * wanted {
        let a = rng.below(count);
        let others = &at_site[nearby(homes[a], &mut rng)];
        let b = if others.is_empty() { a } else { rng.pick(others) };
        if rules.len() >= wanted {
            break;
        } else if a != b && room(a, b) > 0 && pairs.insert((a.min(b), a.max(b))) {
            rules.push((a.min(b), a.max(b), rng.pick(&FAR_SITE)));
        }
    }
    for (a, b, separation) in rules {
        let requirement = Requirement::Separation(
            Distance(separation.min(room(a, b)) * TENTH),
            Price::Shortfall(Cost::whole(1)),
        );
        builder.relate(CellId(a as u32), CellId(b as u32), requirement)?;
    }
    Ok(builder)
}

/// A plan that keeps most of the rules as they are, so that planting it has to weaken few.
fn hidden_plan(count: usize, frequencies: &[i64], rules: &[(usize, usize, i64)], rng: &mut Rng) -> Vec<i64> {
    let mut earlier = vec![Vec::new(); count];
    rules.iter().for_each(|&(a, b, separation)| earlier[b].push((a, separation)));
    let mut plan: Vec<i64> = Vec::new();
    for rules in earlier {
        let shortfall = |&frequency: &i64| {
            rules
                .iter()
                .map(|&(other, needed)| (needed - (plan[other] - frequency).abs()).max(0))
                .sum::<i64>()
        };
        let draws: Vec<i64> = (0..frequencies.len().min(64)).map(|_| rng.pick(frequencies)).collect();
        plan.push(draws.into_iter().min_by_key(shortfall).unwrap_or(LOWEST));
    }
    plan
}
