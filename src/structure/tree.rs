//! The tree of one file, as indices over its tokens.

use std::ops::Range;

use crate::limits;
use crate::syntax::{Kind, Tokens};

/// From the weakest to the strongest. The end of one cuts off the weaker ones that are still open inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Enclosure {
    /// Brackets after a command.
    Options,
    /// `$…$`, `\(…\)` or `\[…\]`.
    Formula,
    Environment,
    Group,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub kind: Enclosure,
    /// Its `{`, `[`, `$` or `\begin`.
    pub open: usize,
    /// The token that closes it. `None` if that is not in the same group, or not in the file.
    pub close: Option<usize>,
    parent: Option<usize>,
    is_in_formula: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Structure {
    /// In the order in which they open.
    nodes: Vec<Node>,
    /// Each token from which on another node is the innermost. What opens a node is outside it, and what closes it inside.
    innermost: Vec<(usize, Option<usize>)>,
    /// The tokens that follow a blank line.
    paragraphs: Vec<usize>,
}

impl Structure {
    pub fn new(tokens: &Tokens) -> Self {
        let mut structure = Self::default();
        for index in 0..tokens.len() {
            if tokens.follows_blank_line(index) {
                structure.paragraphs.push(index);
                structure.cut_off(Enclosure::Formula, index);
            }
            structure.pass(tokens, index);
        }
        structure
    }

    fn pass(&mut self, tokens: &Tokens, index: usize) {
        let is_dollar = |at: usize| tokens.is(at, Kind::Mark(b'$'));
        let opened_by_mate = |node: &Node| tokens.mate(index) == Some(node.open);
        match (tokens.kind(index), tokens.name(index)) {
            (Some(Kind::Open), _) => self.open(Enclosure::Group, index),
            (Some(Kind::Close), _) => self.close(Enclosure::Group, index, opened_by_mate),
            (Some(Kind::Mark(b'[')), _) if tokens.mate(index).is_some() && tokens.owner_of(index).is_some() => {
                self.open(Enclosure::Options, index);
            }
            (Some(Kind::Mark(b']')), _) => self.close(Enclosure::Options, index, opened_by_mate),
            // The second half of `$$`.
            _ if is_dollar(index) && is_dollar(index.wrapping_sub(1)) => {}
            _ if is_dollar(index) && self.open_node(Enclosure::Formula, |_| true).is_some() => {
                self.close(Enclosure::Formula, index, |_| true);
            }
            (Some(Kind::Mark(b'$')), _) | (_, Some(b"(" | b"[")) => self.open(Enclosure::Formula, index),
            (_, Some(b")" | b"]")) => self.close(Enclosure::Formula, index, |_| true),
            (_, Some(b"begin")) => self.open(Enclosure::Environment, index),
            (_, Some(b"end")) => {
                let name = |command: usize| tokens.word(command + 1).map(|(name, _)| name);
                let ended = name(index);
                self.close(Enclosure::Environment, index, |node| name(node.open) == ended);
            }
            _ => {}
        }
    }

    fn current(&self) -> Option<usize> {
        self.innermost.last()?.1
    }

    fn outward(&self, first: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(first, |&node| self.nodes[node].parent)
    }

    fn open(&mut self, kind: Enclosure, index: usize) {
        let parent = self.current();
        let is_in_formula = kind == Enclosure::Formula || parent.is_some_and(|parent| self.nodes[parent].is_in_formula);
        self.innermost.push((index + 1, Some(self.nodes.len())));
        self.nodes.push(Node { kind, open: index, close: None, parent, is_in_formula });
    }

    /// The open node of `kind` that `fits`, unless a stronger one is open inside it.
    fn open_node(&self, kind: Enclosure, fits: impl Fn(&Node) -> bool) -> Option<usize> {
        let reach = if kind == Enclosure::Group { usize::MAX } else { limits::NESTING };
        let mut reachable = self.outward(self.current()).take(reach).take_while(|&node| self.nodes[node].kind <= kind);
        reachable.find(|&node| self.nodes[node].kind == kind && fits(&self.nodes[node]))
    }

    fn close(&mut self, kind: Enclosure, index: usize, fits: impl Fn(&Node) -> bool) {
        if let Some(node) = self.open_node(kind, fits) {
            self.nodes[node].close = Some(index);
            self.innermost.push((index + 1, self.nodes[node].parent));
        }
    }

    /// Leaves the open nodes that are no stronger than `kind`.
    fn cut_off(&mut self, kind: Enclosure, index: usize) {
        let outer = self.outward(self.current()).find(|&node| self.nodes[node].kind > kind);
        self.innermost.push((index, outer));
    }

    /// The nodes around `token`, from the innermost on.
    pub fn ancestors(&self, token: usize) -> impl Iterator<Item = &Node> {
        let passed = &self.innermost[..self.innermost.partition_point(|&(from, _)| from <= token)];
        self.outward(passed.last().and_then(|&(_, node)| node)).take(limits::NESTING).map(|node| &self.nodes[node])
    }

    /// The innermost braces around `token`.
    pub fn group_around(&self, token: usize) -> Option<&Node> {
        self.ancestors(token).find(|node| node.kind == Enclosure::Group)
    }

    /// The command, or the `\begin`, in whose argument `token` stands with no other braces around it.
    pub fn argument_of(&self, tokens: &Tokens, token: usize) -> Option<usize> {
        let node = self.ancestors(token).find(|node| matches!(node.kind, Enclosure::Group | Enclosure::Options))?;
        tokens.owner_of(node.open)
    }

    /// The index after the `\end{…}` that belongs to the `\begin` at `begin`.
    pub fn end_of(&self, tokens: &Tokens, begin: usize) -> Option<usize> {
        let node = &self.nodes[self.nodes.binary_search_by_key(&begin, |node| node.open).ok()?];
        Some(tokens.after(node.close? + 1))
    }

    pub fn is_in_formula(&self, token: usize) -> bool {
        self.ancestors(token).next().is_some_and(|node| node.is_in_formula)
    }

    /// The tokens between the blank lines before and after `token`.
    pub fn paragraph(&self, token: usize) -> Range<usize> {
        let (before, after) = self.paragraphs.split_at(self.paragraphs.partition_point(|&start| start <= token));
        before.last().copied().unwrap_or(0)..after.first().copied().unwrap_or(usize::MAX)
    }
}

#[cfg(test)]
mod tests {
    use super::Enclosure::{Environment, Formula, Group, Options};
    use super::*;

    #[test]
    fn each_token_knows_what_is_around_it_however_unbalanced_the_text() {
        let cases: [(&str, &[Enclosure]); 7] = [
            (r"\begin{a}\b[$c{\here}$]\end{a}", &[Group, Formula, Options, Environment]),
            (r"\def\bi{\begin{itemize}}\here", &[]),
            (r"\begin{a}\def\ea{\end{a}}\here", &[Environment]),
            (r"\begin{a}\begin{b}\end{a}\here", &[]),
            (r"$x\in[0,1)$ \here ]", &[]),
            ("costs 5$\n\n\\here", &[]),
            (r"$$a$$ \[\here\]", &[Formula]),
        ];
        for (text, expected) in cases {
            let tokens = Tokens::plain(text.as_bytes());
            let here = tokens.index_at(text.find(r"\here").unwrap());
            assert_eq!(
                Structure::new(&tokens).ancestors(here).map(|node| node.kind).collect::<Vec<_>>(),
                expected,
                "{text}"
            );
        }
    }
}
