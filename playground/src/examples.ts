// The menu of examples. The first is what a new visitor sees.

import mandelbrot from "../../examples/mandelbrot.lox";
import streams from "../../examples/streams.lox";
import tour from "../../examples/tour.lox";
import vectors from "../../examples/vectors.lox";
import counter from "../examples/counter.lox";
import fibonacci from "../examples/fibonacci.lox";
import generators from "../examples/generators.lox";
import mistakes from "../examples/mistakes.lox";
import precedence from "../examples/precedence.lox";
import type { Program } from "./protocol";

export const WELCOME: Program = { code: tour, strict: false };

export const EXAMPLES: Record<string, Program> = {
  "A short tour": WELCOME,
  "Fibonacci, for the VM": { code: fibonacci, strict: true },
  "Closures and garbage, for the VM": { code: counter, strict: true },
  "Precedence, for the parser": { code: precedence, strict: false },
  "Mistakes to fix": { code: mistakes, strict: false },
  "Generators and match": { code: generators, strict: false },
  "Declared operators": { code: vectors, strict: false },
  "Closures: endless streams": { code: streams, strict: true },
  "The Mandelbrot set": { code: mandelbrot, strict: true },
};
