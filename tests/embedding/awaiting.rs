//! Async host functions, and engines that move between threads.

use std::pin::pin;
use std::sync::Arc;
use std::task::{self, Poll, Waker};
use std::thread;
use std::time::Duration;

use coho::{Context, Engine, Error, ErrorKind, Handle};

use crate::{failure, on_both_heaps};

/// Is ready at its second poll.
async fn later<T>(value: T) -> T {
    let mut was_polled = false;
    std::future::poll_fn(|_| {
        if std::mem::replace(&mut was_polled, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
    value
}

/// The simplest executor there is.
fn spin<T>(future: impl Future<Output = T>) -> T {
    let mut future = pin!(future);
    loop {
        if let Poll::Ready(value) =
            future.as_mut().poll(&mut task::Context::from_waker(Waker::noop()))
        {
            return value;
        }
    }
}

#[test]
fn an_async_function_is_a_plain_call_anywhere() {
    on_both_heaps(|engine| {
        engine.register_async("fetch", |name: &str| later(format!("the page {name}")));
        engine.register_async("refuse", || later(Err::<(), _>(Error::new("refused"))));
        let code = r#"fun* g() { yield fetch("c"); }
            fun caught() { try { refuse(); } catch (e) { return e.message; } }
            [...["a", "b"].map(fetch), ...g(), caught()]"#;
        assert_eq!(
            spin(engine.eval_async::<Vec<String>>(code))?,
            ["the page a", "the page b", "the page c", "refused"]
        );
        assert_eq!(spin(engine.call_async::<String>("fetch", ("d",)))?, "the page d");
        Ok(())
    });
}

#[test]
fn a_run_that_cannot_wait_says_so() {
    on_both_heaps(|engine| {
        engine.register_async("fetch", || later(1));
        engine.register("apply", |context: &mut Context, f: Handle| {
            context.call_handle::<()>(&f, ())
        });
        assert!(failure(engine, "fetch();").to_string().contains("eval_async"));
        let inside = spin(engine.eval_async::<()>("apply(fetch);")).unwrap_err();
        assert!(inside.to_string().contains("inside a host function"));
        Ok(())
    });
}

#[test]
fn a_panic_in_a_future_ends_the_run_and_nothing_more() {
    on_both_heaps(|engine| {
        engine.register_async("explode", || async { assert!(later(false).await, "boom") });
        assert_eq!(
            spin(engine.eval_async::<()>("explode();")).unwrap_err().kind(),
            ErrorKind::Panic
        );
        Ok(())
    });
}

#[tokio::test]
async fn dropping_the_future_cancels_the_run_and_what_it_waits_for() {
    let (mut engine, token) = (Engine::sendable(), Arc::new(()));
    let watched = Arc::downgrade(&token);
    engine.register_async("never", move || {
        let held = watched.upgrade();
        async move {
            std::future::pending::<()>().await;
            drop(held)
        }
    });
    for code in ["[1].map(_ => never());", "while (true) {}"] {
        let ran =
            tokio::time::timeout(Duration::from_millis(20), engine.eval_async::<()>(code)).await;
        assert!(ran.is_err());
        assert_eq!(Arc::strong_count(&token), 1);
        assert_eq!(engine.eval_async::<f64>("1 + 1").await.unwrap(), 2.0);
    }
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn sendable_engines_run_in_spawned_tasks() {
    let tasks = (0..8).map(|number| {
        tokio::spawn(async move {
            let mut engine = Engine::sendable();
            engine.register_async("double", |n: u32| async move {
                tokio::time::sleep(Duration::from_millis(1)).await;
                2 * n
            });
            engine.eval_async::<u32>(&format!("range({number}).map(double).sum()")).await.unwrap()
        })
    });
    for (number, task) in (0_u32..).zip(Vec::from_iter(tasks)) {
        assert_eq!(task.await.unwrap(), number * number.saturating_sub(1));
    }
}

#[test]
fn a_paused_run_goes_on_in_another_thread_each_time() {
    let mut engine = Engine::sendable();
    let output = engine.capture_output();
    let script = engine
        .compile("a.lox", "range(40).map(n => json.parse(`[${n}]`)[0]).reduce((a, b) => a + b, 0)");
    let mut run = engine.start(&script.unwrap()).unwrap();
    let sum = loop {
        let turn = thread::scope(|scope| scope.spawn(|| engine.resume::<u32>(&mut run, 10)).join());
        if let Some(sum) = turn.unwrap().unwrap() {
            break sum;
        }
    };
    thread::spawn(move || engine.eval::<()>("print 1;")).join().unwrap().unwrap();
    assert_eq!((sum, &*output.take()), (780, "1\n"));
}
