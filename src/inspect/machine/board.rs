//! The machine's state as a teacher would draw it: a card for each frame, one for the globals and
//! one for each object, with arrows from their slots to the objects.

use std::sync::Arc;

use indexmap::IndexSet;

use super::garbage::reachable;
use super::registers::in_use;
use crate::bytecode::{FunctionKind, Reg};
use crate::heap::Value;
use crate::inspect::bytecode::extent;
use crate::source::Span;
use crate::vm::{Activation, Vm, type_name};

const MOST_FRAMES: usize = 20;
/// Deeper than this, frames are not counted one by one, and those of natives are counted too.
const MOST_COUNTED_FRAMES: usize = 200;
const MOST_OBJECTS: usize = 30;
/// Of a frame, or of the globals.
const MOST_VARIABLES: usize = 60;
/// Of an object.
const MOST_PARTS: usize = 12;
const LONGEST_VALUE: usize = 60;
const LONGEST_ARGUMENT: usize = 16;

/// A run would not collect within a recording, so this does: at so much garbage, or after it has
/// lain for so many steps.
const MOST_GARBAGE: usize = 4;
const LONGEST_WAIT: usize = 8;

/// The state at one step. Its cards are indexes into the recording's.
#[derive(Default)]
pub struct Board {
    /// The innermost calls under way, innermost first.
    pub frames: Vec<usize>,
    /// How many other calls are under way.
    pub more_frames: usize,
    /// Those that are defined.
    pub globals: usize,
    /// The objects that are fewest arrows away from the frames and the globals.
    pub objects: Vec<usize>,
    /// Whether others had no room.
    pub has_more_objects: bool,
    /// The objects of earlier boards that the program can no longer reach.
    pub garbage: Vec<usize>,
    /// Whether a collection takes those now.
    pub is_collecting: bool,
}

/// A frame, the globals or an object.
#[derive(PartialEq, Eq, Hash)]
pub struct Card {
    /// What it has from step to step: an object's number, or how many frames are under a frame.
    pub id: usize,
    /// Such as `fib(3)` or `Point instance`.
    pub title: String,
    /// The line and the code that a frame is at.
    pub place: Option<(usize, Span)>,
    /// Indexes into the recording's.
    pub slots: Vec<usize>,
    /// How many others had no room.
    pub more_slots: usize,
}

/// A register, a variable, a field or an item.
#[derive(PartialEq, Eq, Hash)]
pub struct Slot {
    /// Such as `r1`, if it is in a register.
    pub register: Option<u16>,
    /// Empty for a temporary.
    pub name: String,
    /// The value, or the title of its card.
    pub text: String,
    /// The [`Card::id`] of the object that its arrow leads to.
    pub target: Option<usize>,
}

type Table<T> = IndexSet<T, foldhash::fast::RandomState>;

/// What a slot is made from: its register, its name and its value.
type Part = (Option<u16>, String, Value);

/// Draws the boards of one recording.
#[derive(Default)]
pub(super) struct Boards {
    /// By function.
    titles: Vec<String>,
    cards: Table<Card>,
    slots: Table<Slot>,
    /// The objects of the board that is being drawn, and those of the one before.
    drawn: Vec<Drawn>,
    before: Vec<Drawn>,
    /// How many more objects this board may have.
    room: usize,
    is_crowded: bool,
    objects_seen: usize,
    steps_with_garbage: usize,
}

struct Drawn {
    value: Value,
    id: usize,
    is_garbage: bool,
    /// While it is on the board, no other object may get its address.
    pin: Option<Arc<Value>>,
}

impl Boards {
    pub fn new(titles: Vec<String>) -> Boards {
        Boards { titles, ..Boards::default() }
    }

    pub fn into_parts(self) -> (Vec<Card>, Vec<Slot>) {
        (self.cards.into_iter().collect(), self.slots.into_iter().collect())
    }

    /// [`Boards::settle`] must follow before any code runs.
    pub fn draw(&mut self, vm: &Vm, running: &Activation) -> Board {
        self.before = std::mem::take(&mut self.drawn);
        (self.room, self.is_crowded) = (MOST_OBJECTS, false);
        let depth = match vm.activations().take(MOST_COUNTED_FRAMES).count() {
            MOST_COUNTED_FRAMES => vm.depth(running).frames.max(MOST_COUNTED_FRAMES),
            depth => depth,
        };
        let mut board =
            Board { more_frames: depth.saturating_sub(MOST_FRAMES), ..Board::default() };
        for (above, call) in vm.activations().take(MOST_FRAMES).enumerate() {
            let card = self.card(vm, parts_of_call(vm, &call, above > 0), 0, MOST_VARIABLES);
            let (title, place) = (self.title_of_call(vm, &call), Some(place(&call)));
            board.frames.push(self.add(Card { id: depth - above - 1, title, place, ..card }));
        }
        let globals = vm.globals_of(running.program()).into_iter();
        let globals = globals.map(|it| (None, it.name, it.home)).collect();
        let card = self.card(vm, globals, 0, MOST_VARIABLES);
        board.globals = self.add(Card { title: "Globals".into(), ..card });

        board.objects = self.objects_from(vm, 0);
        board.has_more_objects = self.is_crowded;
        self.keep_garbage(vm, running);
        board.garbage = self.objects_from(vm, board.objects.len());
        self.steps_with_garbage =
            if board.garbage.is_empty() { 0 } else { self.steps_with_garbage + 1 };
        // Garbage is seen for at least a step before it goes.
        board.is_collecting = self.steps_with_garbage > LONGEST_WAIT
            || self.steps_with_garbage > 1 && board.garbage.len() >= MOST_GARBAGE;
        board
    }

    /// Holds on to what is drawn, and makes the collection if the board has one.
    pub fn settle(&mut self, vm: &mut Vm, board: &Board) {
        for drawn in &mut self.drawn {
            drawn.pin.get_or_insert_with(|| vm.pin(drawn.value));
        }
        if board.is_collecting {
            self.drawn.truncate(board.objects.len());
            self.steps_with_garbage = 0;
            // If too much is alive, the program's own next collection says so.
            let _ = vm.collect();
        }
    }

    /// Of the objects that have left the board, puts back those that are sure to be garbage.
    fn keep_garbage(&mut self, vm: &Vm, running: &Activation) {
        let has_news = self.before.iter().any(|it| !it.is_garbage);
        let reachable = has_news.then(|| reachable(vm, running.program())).flatten();
        for mut left in self.before.drain(..) {
            left.is_garbage |= reachable.as_ref().is_some_and(|all| !all.contains(&left.value));
            self.drawn.extend(Some(left).filter(|left| left.is_garbage));
        }
        self.room = 0;
    }

    /// A card for each object from that one on, and for those that they lead to.
    fn objects_from(&mut self, vm: &Vm, first: usize) -> Vec<usize> {
        let mut cards = Vec::new();
        while let Some(&Drawn { value, id, .. }) = self.drawn.get(first + cards.len()) {
            let parts = parts_of(vm, value);
            let unlisted =
                vm.item_count(value).map_or(0, |count| count.saturating_sub(parts.len()));
            let card = self.card(vm, parts, unlisted, MOST_PARTS);
            cards.push(self.add(Card { id, title: title_of(vm, value), ..card }));
        }
        cards
    }

    fn add(&mut self, card: Card) -> usize {
        self.cards.insert_full(card).0
    }

    fn card(&mut self, vm: &Vm, parts: Vec<Part>, unlisted: usize, most: usize) -> Card {
        let more_slots = unlisted + parts.len().saturating_sub(most);
        let slots = parts.into_iter().take(most).map(|part| self.slot(vm, part)).collect();
        Card { id: 0, title: String::new(), place: None, slots, more_slots }
    }

    fn slot(&mut self, vm: &Vm, (register, name, value): Part) -> usize {
        let target = self.id_of(vm, value);
        let text = target.map_or_else(|| shown(vm, value, LONGEST_VALUE), |_| title_of(vm, value));
        self.slots.insert_full(Slot { register, name, text, target }).0
    }

    /// Puts the value on the board, if it is to have a card and there is room.
    fn id_of(&mut self, vm: &Vm, value: Value) -> Option<usize> {
        if let Some(drawn) = self.drawn.iter().find(|it| it.value == value) {
            return Some(drawn.id);
        }
        has_card(vm, value).then_some(())?;
        self.is_crowded |= self.room == 0;
        self.room = self.room.checked_sub(1)?;
        let (id, pin) = match self.before.iter().position(|it| it.value == value) {
            Some(at) => {
                let old = self.before.swap_remove(at);
                (old.id, old.pin)
            }
            None => {
                self.objects_seen += 1;
                (self.objects_seen, None)
            }
        };
        self.drawn.push(Drawn { value, id, is_garbage: false, pin });
        Some(id)
    }

    fn title_of_call(&self, vm: &Vm, call: &Activation) -> String {
        let (title, function) = (&self.titles[call.function_index()], call.function());
        if function.kind == FunctionKind::TopLevel {
            return title.clone();
        }
        let arguments = (1..=function.arity).filter_map(|at| call.register(Reg(at.into())));
        let arguments: Vec<_> = arguments.map(|it| shown(vm, it, LONGEST_ARGUMENT)).collect();
        format!("{title}({})", arguments.join(", "))
    }
}

/// The line and the code of the instruction that a call is at.
pub(super) fn place(call: &Activation) -> (usize, Span) {
    let span = extent(&call.function().sites[call.at.index()]);
    (call.program().source.line_of(span.start()), span)
}

/// A function or a class that holds nothing is only named, as a string or a number is.
fn has_card(vm: &Vm, value: Value) -> bool {
    match type_name(value) {
        "cell" | "instance" | "generator" => true,
        "function" | "class" => !vm.named_parts(value).is_empty(),
        _ => vm.item_count(value).is_some(),
    }
}

fn title_of(vm: &Vm, value: Value) -> String {
    let shown = || vm.preview(value, LONGEST_VALUE);
    match type_name(value) {
        "instance" | "generator" => shown(),
        "function" if value.as_bound().is_some() => format!("bound {}", shown()),
        "function" => format!("closure {}", shown()),
        "class" => format!("class {}", shown()),
        other => other.to_owned(),
    }
}

/// All but for the later items of a long collection.
fn parts_of(vm: &Vm, value: Value) -> Vec<Part> {
    if let Some(cell) = value.as_cell() {
        vec![(None, "value".into(), cell.get())]
    } else if let Some(call) = Activation::of_generator(value) {
        let mut parts = parts_of_call(vm, &call, true);
        parts.retain(|&(_, _, part)| part != value);
        parts
    } else if vm.item_count(value).is_some() {
        let items = vm.keyed_items(value).take(MOST_PARTS);
        items.map(|(key, item)| (None, shown(vm, key, LONGEST_ARGUMENT), item)).collect()
    } else {
        vm.named_parts(value).into_iter().map(|it| (None, it.name, it.home)).collect()
    }
}

fn parts_of_call(vm: &Vm, call: &Activation, is_waiting: bool) -> Vec<Part> {
    let closure = has_card(vm, call.callee()).then(|| (None, "(closure)".into(), call.callee()));
    let registers = in_use(call, is_waiting).into_iter();
    closure
        .into_iter()
        .chain(registers.map(|it| (Some(it.number), it.name.into(), it.value)))
        .collect()
}

/// What a program would see: the value in a cell, and not the cell.
fn shown(vm: &Vm, value: Value, longest: usize) -> String {
    match value.as_cell().map_or(value, |cell| cell.get()) {
        Value::ABSENT => "(not given)".to_owned(),
        value => vm.preview(value, longest),
    }
}
