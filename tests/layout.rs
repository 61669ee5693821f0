//! Imports run one way: from folder to folder, and from file to file.
//!
//! A file imports another when it names something that the other defines, by `use` or by a path.
//! A `pub use` only passes a name on, so it is followed and does not count itself. Nor does a file's
//! use of the `mod.rs` of a folder that it is in, which holds the type that the folder's files share.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};

type Module = Vec<String>;
type Imports = BTreeMap<Module, BTreeSet<Module>>;

#[derive(Default)]
struct File {
    named: Vec<Vec<String>>,
    passed_on: BTreeMap<String, Vec<String>>,
}

fn flatten(tree: &syn::UseTree, mut path: Vec<String>, found: &mut Vec<Vec<String>>) {
    match tree {
        syn::UseTree::Path(inner) => {
            path.push(inner.ident.to_string());
            flatten(&inner.tree, path, found);
        }
        syn::UseTree::Group(group) => {
            group.items.iter().for_each(|item| flatten(item, path.clone(), found));
        }
        syn::UseTree::Name(syn::UseName { ident })
        | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
            path.push(ident.to_string());
            found.push(path);
        }
        syn::UseTree::Glob(_) => found.push(path),
    }
}

impl Visit<'_> for File {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let mut paths = Vec::new();
        flatten(&item.tree, Vec::new(), &mut paths);
        match item.vis {
            syn::Visibility::Inherited => self.named.extend(paths),
            _ => self.passed_on.extend(paths.into_iter().map(|it| (it[it.len() - 1].clone(), it))),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Vec<_> = path.segments.iter().map(|it| it.ident.to_string()).collect();
        // A lone name is the file's own, unless the file passes it on.
        self.named.push(names);
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    /// An inline module holds tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

fn read(path: PathBuf, module: Module, files: &mut BTreeMap<Module, File>) {
    let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
    let inner = [module.clone(), vec![stem.clone()]].concat();
    if path.is_dir() {
        fs::read_dir(path).unwrap().for_each(|it| read(it.unwrap().path(), inner.clone(), files));
    } else if path.extension().is_some_and(|it| it == "rs") && stem != "tests" {
        let mut file = File::default();
        file.visit_file(&syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap());
        files.insert(if stem == "mod" || stem == "lib" { module } else { inner }, file);
    }
}

/// The file that defines what `path` means in the file `from`.
fn definer(files: &BTreeMap<Module, File>, from: &Module, path: &[String]) -> Module {
    let mut module = from.clone();
    for (index, name) in path.iter().enumerate() {
        let child = [module.clone(), vec![name.clone()]].concat();
        let is_lone = path.len() == 1;
        match name.as_str() {
            "crate" => module.truncate(1),
            "super" => _ = module.pop(),
            "self" => {}
            _ if files.contains_key(&child) && !is_lone => module = child,
            _ => {
                let origin = files[&module].passed_on.get(name).filter(|it| it.len() > 1);
                let whole = origin.map(|origin| [origin, &path[index + 1..]].concat());
                return whole.map_or(module.clone(), |whole| definer(files, &module, &whole));
            }
        }
    }
    module
}

fn imports() -> Imports {
    let mut files = BTreeMap::new();
    read(Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut files);
    let of = |(module, file): (&Module, &File)| {
        let others = file.named.iter().map(|path| definer(&files, module, path));
        (module.clone(), others.filter(|other| !module.starts_with(other)).collect())
    };
    files.iter().map(of).collect()
}

/// The shortest circle through each module that is in one.
fn circles(imports: &Imports) -> BTreeSet<String> {
    let through = |start: &Module| {
        let (mut paths, mut seen) = (vec![vec![start]], BTreeSet::new());
        while !paths.is_empty() {
            let path = paths.remove(0);
            for next in imports.get(path[path.len() - 1]).into_iter().flatten() {
                if next == start {
                    let mut names: Vec<_> = path.iter().map(|it| it.join("/")).collect();
                    let least = (0..names.len()).min_by_key(|&at| &names[at])?;
                    names.rotate_left(least);
                    return Some(names.join(" -> "));
                } else if seen.insert(next) {
                    paths.push([path.clone(), vec![next]].concat());
                }
            }
        }
        None
    };
    imports.keys().filter_map(through).collect()
}

/// The imports between the folders that are `depth` deep in `parent`.
fn between_folders(parent: &[&str]) -> Imports {
    let depth = parent.len() + 1;
    let folder = |module: &Module| {
        (module.len() >= depth && module[..depth - 1] == *parent).then(|| module[..depth].to_vec())
    };
    let mut folders = Imports::new();
    for (module, others) in imports() {
        let Some(own) = folder(&module) else { continue };
        let others = others.iter().filter_map(folder).filter(|other| *other != own);
        folders.entry(own.clone()).or_default().extend(others);
    }
    folders
}

#[test]
fn no_files_but_the_grammars_import_each_other_in_a_circle() {
    let mut imports = imports();
    assert!(imports.values().flatten().count() > 300, "the imports are found");
    let is_grammar = |module: &Module| module.iter().any(|name| name == "grammar");
    for (_, others) in imports.iter_mut().filter(|(module, _)| is_grammar(module)) {
        others.retain(|other| !is_grammar(other));
    }
    let found = circles(&imports);
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn folders_import_one_way() {
    for parent in [&["src"][..], &["src", "vm"]] {
        let found = circles(&between_folders(parent));
        assert!(found.is_empty(), "{found:#?}");
    }
}

#[test]
fn a_circle_is_found() {
    let module = |name: &str| vec![name.to_owned()];
    let edge = |(from, to)| (module(from), BTreeSet::from([module(to)]));
    let imports = [("a", "b"), ("b", "c"), ("c", "b")].map(edge).into();
    assert_eq!(circles(&imports), BTreeSet::from(["b -> c".to_owned()]));
}
