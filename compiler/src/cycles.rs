//! Strongly connected components.

/// Numbers the components of a graph so that each comes after those that it reaches, in the order
/// in which a depth-first search from nodes `roots` finishes them. Unreached nodes get `usize::MAX`.
pub(crate) fn components<I: Iterator<Item = usize>>(
    nodes: usize,
    roots: impl Iterator<Item = usize>,
    edges: impl Fn(usize) -> I,
) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    // Tarjan's algorithm, with its recursion on the heap.
    let (mut component, mut entered, mut lowest) =
        (vec![NONE; nodes], vec![NONE; nodes], vec![0; nodes]);
    let (mut unfinished, mut path) = (Vec::new(), Vec::<(usize, I)>::new());
    let (mut clock, mut count) = (0, 0);
    for root in roots {
        let mut next = Some(root);
        loop {
            match (next, path.last()) {
                (Some(node), _) if entered[node] == NONE => {
                    (entered[node], lowest[node]) = (clock, clock);
                    clock += 1;
                    unfinished.push(node);
                    path.push((node, edges(node)));
                }
                (Some(node), Some(&(from, _))) if component[node] == NONE => {
                    lowest[from] = lowest[from].min(entered[node]);
                }
                (None, Some(&(node, _))) => {
                    path.pop();
                    if lowest[node] == entered[node] {
                        while component[node] == NONE {
                            component[unfinished.pop().unwrap_or(node)] = count;
                        }
                        count += 1;
                    } else if let Some(&(from, _)) = path.last() {
                        lowest[from] = lowest[from].min(lowest[node]);
                    }
                }
                _ => {}
            }
            let Some((_, rest)) = path.last_mut() else { break };
            next = rest.next();
        }
    }
    component
}

#[cfg(test)]
mod tests {
    #[test]
    fn cycles_share_a_number_that_follows_what_they_reach() {
        let edges: [&[usize]; 6] = [&[1], &[2, 4], &[3], &[1], &[], &[0]];
        let found = super::components(6, [0].into_iter(), |node| edges[node].iter().copied());
        assert_eq!(found, [2, 1, 1, 1, 0, usize::MAX]);
    }
}
