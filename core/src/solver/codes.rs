//! The steps of [`code`](crate::code), within a solver's budget and under its host's watch.

use num_bigint::{BigInt, BigUint};

use crate::code::{self, Code};
use crate::context::Context;
use crate::{Graph, Host, Matrix, Result, Solver};

impl<H: Host> Solver<H> {
    /// [`code::odd_graph`]. Like each of the steps below, it keeps to the memory budget, which covers its result while
    /// that is made, and stops when the host's poll fails.
    ///
    /// ```
    /// use permatch::{ErrorKind, Graph, Solver};
    ///
    /// let (mut solver, isolated) = (Solver::new(), Graph::new(100_000)?);
    /// assert_eq!(solver.odd_graph(&isolated)?.vertex_count(), 100_004);
    /// let mut options = solver.options();
    /// options.memory = Some(1 << 20);
    /// solver.set_options(options)?;
    /// assert_eq!(solver.odd_graph(&isolated).unwrap_err().kind(), ErrorKind::Budget);
    /// # Ok::<(), permatch::Error>(())
    /// ```
    pub fn odd_graph(&mut self, graph: &Graph) -> Result<Graph> {
        self.step(&|cx| code::odd_graph_in(graph, cx))
    }

    /// [`Code::generator`].
    pub fn generator(&mut self, code: &Code) -> Result<Matrix> {
        self.step(&|cx| code.generator_in(cx))
    }

    /// A generator of [`Code::cut_space`].
    pub fn cut_generator(&mut self, graph: &Graph) -> Result<Matrix> {
        self.step(&|cx| dual_generator(Code::cycle_space_in(graph, cx)?, cx))
    }

    /// A generator of [`Code::cycle_space`].
    pub fn cycle_generator(&mut self, graph: &Graph) -> Result<Matrix> {
        self.step(&|cx| Code::cycle_space_in(graph, cx)?.generator_in(cx))
    }

    /// A generator of the dual of [`Code::from_generator`].
    pub fn dual_generator(&mut self, generator: &Matrix) -> Result<Matrix> {
        self.step(&|cx| dual_generator(Code::from_generator_in(generator, cx)?, cx))
    }

    /// [`code::krawtchouk`], reduced by the modulus if there is one.
    pub fn krawtchouk(&mut self, length: usize, degree: usize, point: usize) -> Result<BigInt> {
        let exact = self.step(&|cx| code::krawtchouk_in(length, degree, point, cx))?;
        Ok(self.reduced(exact))
    }

    /// [`code::macwilliams_entry`] of exact counts, reduced by the modulus if there is one.
    pub fn macwilliams_entry(&mut self, counts: &[BigUint], length: usize, weight: usize) -> Result<BigUint> {
        let exact = self.step(&|cx| code::macwilliams::entry_in(counts, length, weight, cx))?;
        Ok(self.reduced(exact).into_parts().1)
    }

    fn step<T>(&mut self, work: &dyn Fn(&mut Context) -> Result<T>) -> Result<T> {
        self.call(|call| call.watched(None, |_, cx| work(cx)))
    }

    fn reduced(&self, exact: BigInt) -> BigInt {
        match self.options().modulus {
            Some(modulus) => (exact % modulus + modulus) % modulus,
            None => exact,
        }
    }
}

/// Frees the code before the generator is made.
fn dual_generator(code: Code, cx: &mut Context) -> Result<Matrix> {
    let dual = code.dual_in(cx)?;
    drop(code);
    dual.generator_in(cx)
}
