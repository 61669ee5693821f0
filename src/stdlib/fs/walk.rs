//! `fs.walk`.

use std::cell::RefCell;
use std::fs;

use walkdir::WalkDir;

use super::path::{failed_to, granted_path};
use super::stream::STREAM;
use crate::heap::Value;
use crate::vm::{Args, NativeObject, ObjectType, Outcome, Vm};

struct Walk(RefCell<Option<walkdir::IntoIter>>);

pub(super) fn walk(vm: &mut Vm, args: &Args) -> Outcome<Value> {
    let folder = granted_path(vm, args, 0)?;
    fs::read_dir(&*folder).map_err(failed_to("list", &folder))?;
    // Within a folder this is the order of the names, and it need not look for them.
    let entries =
        WalkDir::new(&*folder).sort_by(|a, b| a.path().as_os_str().cmp(b.path().as_os_str()));
    vm.new_object(Walk(Some(entries.into_iter()).into())).map(Value::from)
}

impl NativeObject for Walk {
    fn object_type(&self) -> &'static ObjectType {
        &STREAM
    }

    fn next(&self, vm: &mut Vm, _: &mut usize) -> Outcome<Option<Value>> {
        for entry in self.0.borrow_mut().iter_mut().flatten() {
            vm.step()?;
            vm.refuel()?;
            let entry = entry.map_err(|error| {
                let path = error.path().unwrap_or("".as_ref()).to_string_lossy().into_owned();
                failed_to("list", &path)(error.into_io_error().expect("only links make loops"))
            })?;
            if entry.file_type().is_file() {
                return Ok(Some(vm.heap.text(&entry.path().to_string_lossy())?.into()));
            }
        }
        Ok(None)
    }

    fn close(&self) {
        self.0.take();
    }
}
