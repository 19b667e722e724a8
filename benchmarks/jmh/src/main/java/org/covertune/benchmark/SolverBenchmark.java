package org.covertune.benchmark;

import java.util.concurrent.TimeUnit;
import org.covertune.Result;
import org.covertune.experiment.PaperProblems;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Warmup;

/** Whole covering runs, with the functions' evaluations and the curvature checks. */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(2)
@Warmup(iterations = 3, time = 2)
@Measurement(iterations = 4, time = 2)
public class SolverBenchmark {
  @Benchmark
  public Result p1() {
    return PaperProblems.benchmark(1, false).run().result();
  }

  @Benchmark
  public Result rosenbrock5() {
    return PaperProblems.rosenbrock(5).run().result();
  }
}
