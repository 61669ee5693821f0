//! Generators, and going over the items of anything.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::task::Poll;

use super::value::{Generator, Run, Scope, Stop, Value, entry, error, error_anywhere};
use super::{Evaluator, advance};
use crate::tree::{Stmt, Token};

/// What a loop has yet to go over.
pub enum Items<'p> {
    /// Each item with its key or its index.
    Plain(Box<dyn Iterator<Item = (Value<'p>, Value<'p>)> + 'p>),
    /// With the number of items so far.
    Yielded(Rc<Generator<'p>>, f64),
}

impl<'p> Evaluator<'p> {
    pub(super) fn generator(self: &Rc<Self>, body: &'p [Stmt], scope: Scope<'p>) -> Value<'p> {
        let this = self.clone();
        let body = Box::pin(async move {
            this.receive()?;
            this.block(body, &scope).await
        });
        let (body, result) = (RefCell::new(Some(body as _)), RefCell::new(Value::Nil));
        Value::Generator(Rc::new(Generator { body, result, is_done: Cell::new(false) }))
    }

    fn receive(&self) -> Run<'p> {
        self.handed_over.take().expect("whoever pauses or resumes hands something over")
    }

    /// Yields `value`, and gives what is sent in.
    pub(super) async fn pause(&self, value: Value<'p>) -> Run<'p> {
        self.handed_over.replace(Some(Ok(value)));
        let mut has_paused = false;
        let once = |_: &mut std::task::Context| match std::mem::replace(&mut has_paused, true) {
            true => Poll::Ready(()),
            false => Poll::Pending,
        };
        std::future::poll_fn(once).await;
        self.receive()
    }

    /// Gives the next item, if there is one. `sent` is how the `yield` that is waiting ends.
    pub(super) fn resume(
        &self,
        generator: &Generator<'p>,
        sent: Run<'p>,
    ) -> Run<'p, Option<Value<'p>>> {
        if generator.is_done.get() {
            return Ok(None);
        }
        let mut body = generator.body.take().ok_or_else(|| error_anywhere("E0333"))?;
        let is_closing = sent.is_err();
        self.handed_over.replace(Some(sent));
        let Poll::Ready(end) = self.one_deeper(|| Ok(advance(body.as_mut())))? else {
            generator.body.replace(Some(body));
            return if is_closing { Err(Stop::GiveUp) } else { self.receive().map(Some) };
        };
        generator.is_done.set(true);
        match end {
            Err(Stop::Return(result)) if !is_closing => _ = generator.result.replace(result),
            Ok(()) | Err(Stop::Return(_) | Stop::Close) => {}
            Err(stop) => return Err(stop),
        }
        Ok(None)
    }

    pub(super) fn close(&self, generator: &Generator<'p>) -> Run<'p, ()> {
        self.resume(generator, Err(Stop::Close)).map(drop)
    }

    pub(super) async fn delegate(self: &Rc<Self>, items: Value<'p>) -> Run<'p> {
        let Value::Generator(inner) = &items else {
            let mut items = self.items(&items, false, &Token::default())?;
            while let Some((_, item)) = self.next_item(&mut items)? {
                if let Err(stop) = self.pause(item).await {
                    self.leave(&items, Err(stop))?;
                }
            }
            return Ok(Value::Nil);
        };
        let mut sent = Value::Nil;
        loop {
            // Which link of the chain then gets the error is left open.
            if !inner.is_done.get() && inner.body.borrow().is_none() {
                return Err(Stop::GiveUp);
            }
            let Some(item) = self.resume(inner, Ok(sent))? else {
                return Ok(inner.result.borrow().clone());
            };
            sent = self.pause(item).await.or_else(|stop| self.close(inner).and(Err(stop)))?;
        }
    }

    /// With `wants_pairs`, a map's items are its values, of the keys that it still has.
    pub(super) fn items(
        self: &Rc<Self>,
        of: &Value<'p>,
        wants_pairs: bool,
        at: &Token,
    ) -> Run<'p, Items<'p>> {
        let items: Box<dyn Iterator<Item = Value<'p>>> = match of.clone() {
            Value::List(list) => Box::new((0..).map_while(move |n| list.borrow().get(n).cloned())),
            Value::Tuple(items) => Box::new((0..).map_while(move |n| items.get(n).cloned())),
            Value::Text(text) => {
                let characters: Vec<_> =
                    text.chars().map(|c| Value::Text(c.to_string().into())).collect();
                Box::new(characters.into_iter())
            }
            Value::Map(map) => {
                let keys = map.borrow().clone().into_iter().map(|(key, _)| key);
                if wants_pairs {
                    let pairs = keys.filter_map(move |key| Some((key.clone(), entry(&map, &key)?)));
                    return Ok(Items::Plain(Box::new(pairs)));
                }
                Box::new(keys)
            }
            Value::Range(range) => {
                let [from, to, step] = *range;
                let all = std::iter::successors(Some(from), move |n| Some(n + step));
                Box::new(all.take_while(move |n| (to - n) * step > 0.0).map(Value::Number))
            }
            Value::Generator(generator) => return Ok(Items::Yielded(generator, 0.0)),
            _ => match self.hook(of, "operator iter", [])? {
                Some(Value::Instance(_)) => return Err(Stop::GiveUp),
                Some(items) => return self.items(&items, wants_pairs, at),
                None => return Err(error("E0312", at)),
            },
        };
        Ok(Items::Plain(Box::new((0_u32..).map(|index| Value::Number(index.into())).zip(items))))
    }

    pub(super) fn next_item(
        &self,
        items: &mut Items<'p>,
    ) -> Run<'p, Option<(Value<'p>, Value<'p>)>> {
        self.step()?;
        match items {
            Items::Plain(items) => Ok(items.next()),
            Items::Yielded(generator, count) => {
                *count += 1.0;
                let item = self.resume(generator, Ok(Value::Nil))?;
                Ok(item.map(|item| (Value::Number(*count - 1.0), item)))
            }
        }
    }

    /// Leaves a loop early, in the way that `how` says.
    pub(super) fn leave(&self, items: &Items<'p>, how: Run<'p, ()>) -> Run<'p, ()> {
        match items {
            Items::Yielded(generator, _) if !matches!(how, Err(Stop::GiveUp)) => {
                self.close(generator).and(how)
            }
            _ => how,
        }
    }
}
