//! Noting names for whoever steps through unoptimised code, and places for a debugger to stop at.

use super::variable::Home;
use super::{Lowering, Notes};
use crate::bytecode::{DebugInfo, Label, NamedRegister, Reg};
use crate::resolve::{Binding, FunctionScope};
use crate::source::Span;
use crate::syntax::ast::{IdentId, PatternId};

const STILL_OPEN: Label = Label(u32::MAX);

impl Lowering<'_> {
    /// Starts a function's debug information. `scope` is `None` for the top level.
    pub(super) fn start_debug_info(&mut self, scope: Option<&FunctionScope>) {
        if self.notes == Notes::None {
            return;
        }
        let name = |binding: &Binding| {
            let (&Binding::Local(local) | &Binding::Capture(local, _)) = binding else {
                return None;
            };
            match self.resolution.local(local).name {
                Some(name) => Some(self.ast.name(name).into()),
                None => (!self.resolution.is_super(local)).then(|| "this".into()),
            }
        };
        let captures = scope.iter().flat_map(|scope| &scope.captures).map(name).collect();
        let this = scope.and_then(|scope| scope.receiver).map(|_| NamedRegister {
            name: "this".into(),
            register: Reg::THIS,
            scope: Label(0)..STILL_OPEN,
        });
        let info = DebugInfo { stops: Vec::new(), locals: this.into_iter().collect(), captures };
        self.out.function.debug = Some(Box::new(info));
    }

    /// A debugger may stop before the next instruction, and show `span`.
    #[inline]
    pub(super) fn note_stop(&mut self, span: Span) {
        let here = self.out.here();
        let may_stop = self.notes == Notes::Stops;
        if let Some(debug) = self.out.function.debug.as_mut().filter(|_| may_stop) {
            // If the last stop is at this same place, its statement made no code, so it is dropped.
            debug.stops.pop_if(|(label, _)| *label == here);
            debug.stops.push((here, span));
        }
    }

    /// The variable is in scope from the next instruction on.
    #[inline]
    pub(super) fn note_local(&mut self, name: IdentId, register: Reg) {
        let scope = self.out.here()..STILL_OPEN;
        if let Some(debug) = &mut self.out.function.debug
            && let Binding::Local(_) = self.resolution.binding(name)
        {
            debug.locals.push(NamedRegister { name: self.ast.name(name).into(), register, scope });
        }
    }

    /// The pattern's variables have their values now. Those in cells were noted with their cells.
    pub(super) fn note_pattern(&mut self, pattern: PatternId) {
        if self.notes == Notes::None {
            return;
        }
        for name in self.ast.bound_names(pattern) {
            if let Home::Register(register) = self.home(name) {
                self.note_local(name, register);
            }
        }
    }

    #[inline]
    pub(super) fn locals_noted(&self) -> usize {
        self.out.function.debug.as_ref().map_or(0, |debug| debug.locals.len())
    }

    /// Between a loop's turns, its variables' registers have other uses. Under a debugger they hold
    /// cells, which tell the two apart, so there the last turn's values stay in view.
    pub(super) fn end_turn(&mut self, kept: usize) {
        if self.notes == Notes::Names {
            self.end_locals(kept);
        }
    }

    /// Ends the scope of all but the first `kept`.
    #[inline]
    pub(super) fn end_locals(&mut self, kept: usize) {
        let here = self.out.here();
        if let Some(debug) = &mut self.out.function.debug {
            debug.locals[kept..].iter_mut().for_each(|it| it.scope.end = here.min(it.scope.end));
        }
    }
}
