//! A member or a key that the value lacks.

use super::MOST_SEARCHES;
use super::doom::Doom;
use crate::advice::cure::Cure;
use crate::advice::foreign;
use crate::bytecode::Site;
use crate::diagnostic::{Diagnostic, code, nearest, quote};
use crate::model::{Doubt, Program, Usage};
use crate::stdlib::catalog;
use crate::stdlib::types::Types;
use crate::syntax::ast::{ExprId, ExprKind, IdentId};
use crate::vm::{Asked, Observed, Seen};

pub(super) fn check(program: &Program) -> Vec<Diagnostic> {
    let dooms = program.exprs().filter_map(|(expr, kind)| match kind {
        ExprKind::Get(object, name) => missing_member(program, expr, object, name),
        ExprKind::Index(map, key) => missing_key(program, expr, map, key),
        _ => None,
    });
    let updates = program.exprs().filter_map(|(_, kind)| update_of_empty_map(program, kind));
    let dooms = dooms.chain(updates.take(MOST_SEARCHES).filter_map(|it| first_update(program, it)));
    let strays = program.exprs().filter_map(|(expr, kind)| match kind {
        ExprKind::Get(object, name) if program.kinds(object).is_unknown() => Some((expr, name)),
        _ => None,
    });
    let strays = strays
        .filter(|&(expr, name)| is_method_of_nothing(program, expr, name))
        .take(MOST_SEARCHES);
    let mut found = program.with_cures(dooms);
    found.extend(strays.filter_map(|(expr, name)| stray_method(program, expr, name)));
    found
}

fn missing_member(
    program: &Program,
    access: ExprId,
    object: ExprId,
    name: IdentId,
) -> Option<Doom> {
    let (ast, owner, usage) = (program.ast, program.kinds(object), program.usage(access));
    let is_own = matches!(ast[object].kind, ExprKind::This(_)) && !usage.is(Usage::WRITTEN);
    // No subclass can have what nothing has.
    let is_sure = owner.sure().is_some() || is_own && program.is_member_of_nothing(name);
    if !is_sure || !program.lacks_member(owner, access, name) {
        return None;
    }
    let asked = [(Usage::CALLED, Asked::Call), (Usage::WRITTEN, Asked::Set)]
        .into_iter()
        .find(|it| usage.is(it.0));
    let asked = asked.map_or(Asked::Get, |it| it.1);
    let is_key = owner.types.meets(Types::MAP) && asked == Asked::Get;
    if is_key && may_ask_first(program, access, object) {
        return None;
    }
    let (text, span, observed) = (ast.name(name), ast[name].span, program.observe(object));
    let (message, seen) = match asked {
        _ if is_key => (
            format!("This map has no key {}.", quote(text)),
            Seen::MissingKey(Observed {
                type_name: "string",
                text: Some(text.into()),
                number: None,
            }),
        ),
        _ => {
            let lack = if asked == Asked::Set { "can't be given a field" } else { "has no member" };
            let message = capitalised(&format!(
                "{} {lack} {}.",
                program.phrase(program.kinds(object)),
                quote(text)
            ));
            (message, Seen::NoProperty { object: observed, name: text.to_owned(), asked })
        }
    };
    let site = Site { right: span, ..program.site(span, object, None) };
    Some(Doom {
        owner: Some(object),
        ..program.doom(code::MISSING_MEMBER, &message, "not there", site, &[], seen)
    })
}

fn missing_key(program: &Program, access: ExprId, map: ExprId, key: ExprId) -> Option<Doom> {
    let (ast, kinds) = (program.ast, program.kinds(map));
    let entries = kinds
        .sure()
        .and(program.fixed_entries(kinds))
        .filter(|_| !may_ask_first(program, access, map))?;
    let is_missing = match ast[key].kind {
        ExprKind::String(name) => {
            program.file.entry(entries, &ast[name]).is_none() && !ast[name].is_empty()
        }
        _ => entries.len() == 0 || program.kinds(key).is_never(Types::STRING),
    };
    let (site, seen) = (
        program.site(ast[access].operator, map, Some(key)),
        Seen::MissingKey(program.observe(key)),
    );
    let doom = is_missing.then(|| {
        program.doom(
            code::MISSING_MEMBER,
            "This map is never given that key.",
            "not there",
            site,
            &[],
            seen,
        )
    })?;
    Some(Doom { owner: Some(map), ..doom })
}

/// `counts[key] += 1` or `counts[key] = counts[key] + 1`, for a `counts` that starts as `{}`: the
/// variable in the target, and the item that is read.
fn update_of_empty_map(program: &Program, kind: ExprKind) -> Option<[ExprId; 2]> {
    let (ast, ExprKind::Assign { operator, target, value }) = (program.ast, kind) else {
        return None;
    };
    let ExprKind::Index(map, _) = ast[target].kind else { return None };
    let read = match (operator, ast[value].kind) {
        (Some(_), _) => target,
        (None, ExprKind::Binary(_, first, _)) if program.text(first) == program.text(target) => {
            first
        }
        _ => return None,
    };
    matches!(ast[program.constant_value(map)].kind, ExprKind::Map(entries) if entries.len() == 0)
        .then_some([map, read])
}

fn first_update(program: &Program, [variable, read]: [ExprId; 2]) -> Option<Doom> {
    let ExprKind::Index(map, key) = program.ast[read].kind else { return None };
    let (site, seen) = (
        program.site(program.ast[read].operator, map, Some(key)),
        Seen::MissingKey(program.observe(key)),
    );
    let message = "This map is still empty when its key is read.";
    program
        .is_untouched(variable)
        .then(|| program.doom(code::MISSING_MEMBER, message, "not there", site, &[], seen))
}

/// `map?.key`, or `if (map.has(key))`.
fn may_ask_first(program: &Program, access: ExprId, map: ExprId) -> bool {
    let is_optional = matches!(program.ast[map].kind, ExprKind::Optional(_))
        || program.kinds(map).has(Doubt::Nil);
    is_optional
        || program.usage(access).is(Usage::WRITTEN)
        || program.is_guarded(program.ast[access].span)
}

fn is_method_of_nothing(program: &Program, access: ExprId, name: IdentId) -> bool {
    program.usage(access).is(Usage::CALLED)
        && program.is_member_of_nothing(name)
        && catalog::named(program.ast.name(name)).all(|it| it.group.is_none())
        && !program.region(program.ast[name].span).is_caught
}

/// On a value of unknown type, a name counts only if there is another that it seems to stand for.
fn stray_method(program: &Program, access: ExprId, name: IdentId) -> Option<Diagnostic> {
    let (ast, text, span) = (program.ast, program.ast.name(name), program.ast[name].span);
    let own = ast.members.iter().map(|member| ast.name(member.name));
    let built_in = catalog::members_of_values().map(|it| it.name).filter(|_| !program.is_strict);
    let foreign = || {
        ["string", "list", "map", "number", "set"]
            .into_iter()
            .find_map(|owner| foreign::member(program, access, owner))
    };
    let meant = |names: &mut dyn Iterator<Item = &str>| {
        Some(Cure::did_you_mean(span, nearest(text, names)?))
    };
    let cure = meant(&mut own.into_iter())
        .or_else(foreign)
        .or_else(|| meant(&mut built_in.into_iter()))?;
    let message = format!("Nothing in this program has a method {}.", quote(text));
    Some(
        cure.add_to(
            program.warning(code::MISSING_MEMBER, &message, span, "not there"),
            program.source,
        ),
    )
}

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}
