//! What surrounds each token: definitions, arguments, environments and conditionals.

use crate::facts::Breaks;
use crate::scope::DefinitionId;

/// When the code at some place runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flow {
    /// Once, where it stands.
    Straight,
    /// Where it stands or not at all, perhaps in a group that does not show.
    Now,
    /// At any time, any number of times.
    Deferred,
}

/// Whether some place is in a TikZ picture, where pgfmath reads coordinates and text is set in no font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum InPicture {
    No,
    Perhaps,
    Surely,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Context<'a> {
    /// The innermost environment but the document. Its name is empty where a macro may have opened another.
    pub environment: Option<&'a [u8]>,
    /// The token that opens the innermost environment for formulas.
    pub(super) formula_from: Option<usize>,
    /// The innermost macro whose body this is.
    pub definition: Option<DefinitionId>,
    /// The innermost call of one of the project's macros whose argument this is.
    pub callee: Option<usize>,
    /// In text that is expanded before it is run.
    pub moving: bool,
    /// In an argument of something that we do not know.
    pub foreign: bool,
    /// In or near a column specification.
    pub columns: bool,
    /// In text whose exact spelling may matter.
    pub frozen: bool,
    /// In a branch of a conditional, and in one that is never taken.
    pub conditional: bool,
    pub dead: bool,
    /// After `\end{document}`.
    pub ended: bool,
    pub picture: InPicture,
    /// Who reads the argument of `\\`, if we know.
    pub breaks: Option<Breaks>,
    pub flow: Flow,
    /// Whether lines are as wide as at the top of the document.
    pub full_width: bool,
    pub at_letter: bool,
}

impl Context<'_> {
    /// At the start of the main file.
    pub(super) const TOP: Self = Self {
        environment: None,
        formula_from: None,
        definition: None,
        callee: None,
        moving: false,
        foreign: false,
        columns: false,
        frozen: false,
        conditional: false,
        dead: false,
        ended: false,
        picture: InPicture::No,
        breaks: Some(Breaks::Calc),
        flow: Flow::Straight,
        full_width: true,
        at_letter: false,
    };

    /// In text of which we know neither when it runs nor in what.
    pub(super) fn lose_track(&mut self) {
        (self.breaks, self.flow, self.full_width) = (None, Flow::Deferred, false);
    }

    /// At the start of a file that is included here. With `certain`, TeX surely reads it.
    pub(super) fn inside_file(self, certain: bool) -> Self {
        let Self { environment, columns, breaks, full_width, at_letter, picture, .. } = self;
        let flow = self.flow.max(if certain { Flow::Straight } else { Flow::Now });
        Self { environment, columns, picture, breaks, flow, full_width, at_letter, ..Self::TOP }
    }
}
