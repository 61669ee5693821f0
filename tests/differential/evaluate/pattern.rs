//! Patterns, which are matched from left to right, and `match`.

use std::rc::Rc;

use super::value::{Run, Scope, Stop, Value, error_anywhere};
use super::{Evaluator, Pausable};
use crate::tree::{Arm, Field, Pattern};

/// `scope`, with a variable for each name of the pattern.
pub fn declared<'p>(pattern: &'p Pattern, scope: &Scope<'p>) -> Scope<'p> {
    pattern.names().into_iter().fold(scope.clone(), |scope, name| scope.with(name, Value::Nil))
}

impl<'p> Evaluator<'p> {
    pub(super) async fn take_apart(
        self: &Rc<Self>,
        pattern: &'p Pattern,
        value: Value<'p>,
        scope: &Scope<'p>,
    ) -> Run<'p, ()> {
        if self.fits(pattern, value, scope).await? { Ok(()) } else { Err(error_anywhere("E0330")) }
    }

    pub(super) async fn choose(
        self: &Rc<Self>,
        subject: Value<'p>,
        arms: &'p [Arm],
        scope: &Scope<'p>,
    ) -> Run<'p> {
        for arm in arms {
            let (scope, mut fits) = (&declared(&arm.patterns[0], scope), false);
            for pattern in &arm.patterns {
                fits = fits || self.fits(pattern, subject.clone(), scope).await?;
            }
            if let (true, Some(guard)) = (fits, &arm.guard) {
                fits = self.evaluate(guard, scope).await?.is_truthy();
            }
            match &arm.value {
                Some(value) if fits => return self.evaluate(value, scope).await,
                None if fits => return self.block(&arm.block, scope).await.and(Ok(Value::Nil)),
                _ => {}
            }
        }
        Err(error_anywhere("E0331"))
    }

    fn fits<'a>(
        self: &'a Rc<Self>,
        pattern: &'p Pattern,
        value: Value<'p>,
        scope: &'a Scope<'p>,
    ) -> Pausable<'a, 'p, bool> {
        Box::pin(async move {
            match pattern {
                Pattern::Wildcard => {}
                Pattern::Bind(name) => self.define(name, value, scope),
                Pattern::Literal(literal) => {
                    return Ok(self.evaluate(literal, scope).await? == value);
                }
                Pattern::Target(target) => {
                    self.store(self.target(target, scope).await?, value, scope)?
                }
                Pattern::Rest(inner) => return self.fits(inner, value, scope).await,
                Pattern::List(patterns) => {
                    let Some(parts) = parts(patterns, &value) else { return Ok(false) };
                    for (pattern, part) in patterns.iter().zip(parts) {
                        if !self.fits(pattern, part, scope).await? {
                            return Ok(false);
                        }
                    }
                }
                Pattern::Record(class, fields) => {
                    let is_of_class = match class {
                        Some(class) => value.is_instance_of(&self.read(class, scope)?)?,
                        None => true,
                    };
                    return Ok(is_of_class && self.has_fields(fields, &value, scope).await?);
                }
            }
            Ok(true)
        })
    }

    async fn has_fields(
        self: &Rc<Self>,
        fields: &'p [Field],
        value: &Value<'p>,
        scope: &Scope<'p>,
    ) -> Run<'p, bool> {
        match value {
            Value::Map(_) | Value::Instance(_) => {}
            Value::Class(_) | Value::Math | Value::Module(_) | Value::Error(_) => {
                return Err(Stop::GiveUp);
            }
            _ => return Ok(false),
        }
        for Field { key, pattern, default } in fields {
            let part = match (self.part(value, key)?, default) {
                (Some(part), _) => part,
                (None, Some(default)) => self.evaluate(default, scope).await?,
                (None, None) => return Ok(false),
            };
            if !self.fits(pattern, part, scope).await? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A part of the list for each pattern, if its length fits. All are taken before any is matched.
fn parts<'p>(patterns: &[Pattern], value: &Value<'p>) -> Option<Vec<Value<'p>>> {
    let mut parts = value.to_items()?;
    if let Some(rest) = patterns.iter().position(|it| matches!(it, Pattern::Rest(_))) {
        let count = (parts.len() + 1).checked_sub(patterns.len())?;
        let gathered = Value::list(parts.drain(rest..rest + count));
        parts.insert(rest, gathered);
    }
    (parts.len() == patterns.len()).then_some(parts)
}
