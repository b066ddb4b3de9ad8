//! A first order of the variables, from the groups of them that a formula ties together.

/// An order of `count` variables in which those of each group are close. Small groups count most, and
/// where the groups say nothing, the order of the numbers stays.
///
/// Each variable starts as a chain of its own, and each group in turn joins the chains of its members.
pub fn order_by_groups(count: usize, groups: &[Vec<u32>]) -> Vec<u32> {
    let mut chains = Vec::from_iter((0..count as u32).map(|variable| vec![variable]));
    let mut chain_of = Vec::from_iter(0..count);
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|group| group.len());
    for group in groups {
        let mut joined = Vec::from_iter(group.iter().map(|&variable| chain_of[variable as usize]));
        joined.sort_unstable();
        joined.dedup();
        for &other in joined.iter().skip(1) {
            let members = std::mem::take(&mut chains[other]);
            members.iter().for_each(|&variable| chain_of[variable as usize] = joined[0]);
            chains[joined[0]].extend(members);
        }
    }
    chains.concat()
}

/// The most variables above some cut of `order` that share a group with one below it. A diagram of
/// constraints on the groups can need two to this power nodes at that cut.
pub fn cut_width(order: &[u32], groups: &[Vec<u32>]) -> usize {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &variable)| places[variable as usize] = place);
    let mut reach = Vec::from_iter(0..order.len());
    for group in groups {
        let members = || group.iter().map(|&variable| places[variable as usize]);
        let last = members().max().unwrap_or_default();
        members().for_each(|place| reach[place] = reach[place].max(last));
    }
    let mut closing = vec![0; order.len()];
    reach.into_iter().for_each(|last| closing[last] += 1);
    let widths = closing.into_iter().scan(0, |open, closed| {
        *open = *open + 1 - closed;
        Some(*open)
    });
    widths.max().unwrap_or(0)
}
