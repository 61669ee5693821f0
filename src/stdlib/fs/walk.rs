//! `fs.walk`.

use std::cell::RefCell;
use std::fs;
use std::io::ErrorKind;

use walkdir::WalkDir;

use super::path::{failed_to, granted_path};
use super::stream::STREAM;
use crate::heap::{Tracer, Value};
use crate::vm::{Args, Fault, NativeObject, ObjectType, Outcome, Vm};

struct Walk {
    entries: RefCell<Option<walkdir::IntoIter>>,
    on_error: Option<Value>,
}

pub(super) fn walk(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let folder = granted_path(vm, args, 0)?;
    let on_error = args.has(1).then(|| args.function(vm, 1)).transpose()?;
    match fs::read_dir(&*folder) {
        Err(error) if on_error.is_some() && error.kind() == ErrorKind::PermissionDenied => {}
        listed => _ = listed.map_err(failed_to("list", &folder))?,
    }
    // Within a folder this is the order of the names, and it need not look for them.
    let entries =
        WalkDir::new(&*folder).sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    vm.new_object(Walk { entries: Some(entries.into_iter()).into(), on_error }).map(Value::from)
}

impl Walk {
    fn report(&self, vm: &mut Vm, fault: Fault) -> Outcome<()> {
        let Some(on_error) = self.on_error else { return Err(fault) };
        let error = vm.catch(fault)?;
        vm.call(on_error, &[error]).map(drop)
    }
}

impl NativeObject for Walk {
    fn object_type(&self) -> &'static ObjectType {
        &STREAM
    }

    fn trace(&self, tracer: &mut Tracer) {
        tracer.values(self.on_error.as_slice());
    }

    fn next(&self, vm: &mut Vm, _: &mut usize) -> Outcome<Option<Value>> {
        loop {
            vm.step()?;
            vm.refuel()?;
            // It is not borrowed while `onError` runs, which may use this stream.
            let entry = self.entries.borrow_mut().as_mut().and_then(Iterator::next);
            match entry {
                None => return Ok(None),
                Some(Ok(entry)) if entry.file_type().is_file() => {
                    return Ok(Some(vm.heap.text(&entry.path().to_string_lossy())?.into()));
                }
                Some(Ok(_)) => {}
                Some(Err(error)) => {
                    let path = error.path().unwrap_or("".as_ref()).to_string_lossy().into_owned();
                    let error = error.into_io_error().expect("only links make loops");
                    let has_vanished =
                        matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory);
                    if !has_vanished {
                        self.report(vm, failed_to("list", &path)(error))?;
                    }
                }
            }
        }
    }

    fn close(&self) {
        self.entries.take();
    }
}
