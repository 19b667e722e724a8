package org.covertune.certificate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.covertune.coordinates.Axis;
import org.covertune.io.AtomicFiles;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.covertune.problem.Variable;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Prover;
import org.covertune.verify.Limits;
import org.covertune.verify.PartCheck;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;

/** Writes the file that docs/certificate-format.md specifies, an evaluation or a part a line. */
public final class CertificateWriter {
  /** A proof that is estimated at more parts is refused. The rest of the limit is for its error. */
  public static final int MOST_PARTS = Limits.PARTS / Partition.LEEWAY;

  /** An evaluation as it was told. */
  @SuppressWarnings("ArrayRecordComponent") // Never written.
  public record Told(int trial, double[] x, Evaluation evaluation) {}

  /** Its doubles have their shortest digits, on any version of Java. */
  private static final JsonMapper JSON =
      JsonMapper.builder().enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER).build();

  private final Problem problem;
  private final Model model;
  private final List<Told> told;

  /** Each trial's place among the file's evaluations. */
  private final Map<Integer, Integer> places = new HashMap<>();

  /** The model must have a bound, from constants that were given. */
  public CertificateWriter(Problem problem, Model model, List<Told> history) {
    this.problem = problem;
    this.model = model;
    told = history.stream().filter(each -> !each.evaluation().isFailed()).toList();
    told.forEach(each -> places.put(each.trial(), places.size()));
  }

  /** Replaces the file, once the new one has been verified. */
  public Verification write(Path file, int mostParts) {
    requireReplaceable(file);
    try {
      return replace(file, mostParts);
    } catch (Limits.Exceeded e) {
      throw new Limits.Exceeded(
          e.getMessage()
              + ", so none was written. A run with fewer evaluations, a larger gapTolerance or tighter constants has a smaller proof");
    } catch (IllegalArgumentException e) {
      throw unverified("the checker cannot read it, as " + e.getMessage());
    }
  }

  private Verification replace(Path file, int mostParts) {
    double bound = bound();
    ObjectNode head = head(bound);
    Partition partition =
        new Partition(
            new Prover(model, bound),
            new PartJudge(new PartCheck(head), problem.domain(), model.region(), places),
            Math.min(mostParts, MOST_PARTS));
    return AtomicFiles.write(
        file,
        temporary -> {
          try (Writer out = Files.newBufferedWriter(temporary)) {
            print(head, partition, out);
          }
          Verification verification = Verifier.verify(temporary);
          if (!verification.isVerified()) {
            throw unverified(verification.objection().orElseThrow());
          }
          return verification;
        });
  }

  private static IllegalStateException unverified(String reason) {
    return new IllegalStateException(
        "the result's proof does not verify, so no certificate was written: " + reason);
  }

  /** A little below the model's, which leaves room for boxes and for weights of few digits. */
  private double bound() {
    double slack = model.gapTolerance() / 10;
    double bound = model.bound();
    return slack < 100 * Math.ulp(bound)
        ? Math.min(bound, Math.nextUp(bound - slack))
        : Vectors.rounded(bound - 0.9 * slack, slack / 10);
  }

  private ObjectNode head(double bound) {
    boolean minimizes = problem.direction() == Direction.MINIMIZE;
    ObjectNode head =
        JSON.createObjectNode().put("format", Verifier.FORMAT).put("version", Verifier.VERSION);
    if (bound == Double.POSITIVE_INFINITY) {
      head.put("infeasible", true);
    } else {
      head.put(minimizes ? "lowerBound" : "upperBound", minimizes ? bound : 0 - bound);
    }
    ObjectNode json = head.putObject("problem");
    for (Variable variable : problem.domain().variables()) {
      // An integer can only be fixed here, but its bounds need not be whole.
      Axis axis = new Axis(variable, 1);
      ObjectNode entry =
          json.withArrayProperty("variables").addObject().put("name", variable.name());
      entry.put("lower", axis.first()).put("upper", axis.last());
      if (variable.isLogarithmic()) {
        entry.put("scale", "log");
      }
    }
    for (var row : problem.domain().rows()) {
      ObjectNode entry = json.withArrayProperty("linear").addObject();
      entry.<ObjectNode>set("coefficients", array(row.coefficients())).put("upper", row.upper());
    }
    for (var ball : problem.domain().balls()) {
      ObjectNode entry = json.withArrayProperty("balls").addObject();
      entry.<ObjectNode>set("center", array(ball.center())).put("radius", ball.radius());
    }
    constants(
        json.putObject("objective").put("direction", minimizes ? "minimize" : "maximize"),
        problem.objective());
    for (var each : problem.constraints()) {
      constants(
          json.withArrayProperty("constraints").addObject().put("name", each.name()),
          each.curvature());
    }
    json.put("constraintTolerance", model.constraintTolerance());
    return head.set("evaluations", evaluations());
  }

  private static void constants(ObjectNode json, Curvature curvature) {
    if (curvature.hasLower()) {
      json.put("minCurvature", curvature.lower());
    }
    if (curvature.hasUpper()) {
      json.put("maxCurvature", curvature.upper());
    }
    if (curvature.holdsEverywhere()) {
      json.put("everywhere", true);
    }
  }

  /** A gradient that the model ignored is left out, as nobody vouched for it. */
  private ArrayNode evaluations() {
    int functions = 1 + problem.constraints().size();
    long sloped = model.measurements().stream().filter(each -> each.hasGradient(0)).count();
    double numbers = (double) (told.size() + sloped * functions) * problem.dimension();
    Limits.require(numbers, Limits.ITEMS, "numbers in its evaluations");
    ArrayNode all = JSON.createArrayNode();
    for (Measurement measurement : model.measurements()) {
      Told each = told.get(all.size());
      ObjectNode json = all.addObject().put("trial", each.trial()).set("x", array(each.x()));
      for (int k = 0; k < functions; k++) {
        Evaluation evaluation = each.evaluation();
        Sample sample = k == 0 ? evaluation.objective() : evaluation.constraints().get(k - 1);
        ObjectNode entry =
            k == 0
                ? json.putObject("objective")
                : json.withArrayProperty("constraints").addObject();
        entry.put("value", sample.value());
        if (measurement.x.length == 0) {
          json.putArray("probes");
        } else if (measurement.hasGradient(k)) {
          entry.set("gradient", array(sample.gradient()));
        }
      }
    }
    for (Measurement base : model.differentiated()) {
      ArrayNode probes = ((ObjectNode) all.get(place(base.trial))).putArray("probes");
      Arrays.stream(base.probes).forEach(trial -> probes.add(place(trial)));
    }
    return all;
  }

  private int place(int trial) {
    return Objects.requireNonNull(places.get(trial));
  }

  private static ArrayNode array(double[] numbers) {
    ArrayNode array = JSON.createArrayNode();
    Arrays.stream(numbers).forEach(array::add);
    return array;
  }

  private static void print(ObjectNode head, Iterator<JsonNode> parts, Writer out)
      throws IOException {
    out.write("{");
    for (var entry : head.properties()) {
      out.write("\"" + entry.getKey() + "\": ");
      if (entry.getValue().isArray()) {
        printLines(entry.getValue().iterator(), out);
      } else {
        out.write(JSON.writeValueAsString(entry.getValue()));
      }
      out.write(",\n");
    }
    out.write("\"partition\": ");
    printLines(parts, out);
    out.write("}\n");
  }

  private static void printLines(Iterator<JsonNode> items, Writer out) throws IOException {
    out.write("[\n");
    while (items.hasNext()) {
      out.write(JSON.writeValueAsString(items.next()));
      out.write(items.hasNext() ? ",\n" : "\n");
    }
    out.write("]");
  }

  /** A slip such as naming the study or the problem file as the output must not destroy it. */
  public static void requireReplaceable(Path file) {
    if (!Files.isDirectory(file.toAbsolutePath().resolveSibling(""))) {
      throw new IllegalArgumentException(
          "the folder of " + file + " does not exist. Make it, or name another file");
    } else if (!Files.exists(file)) {
      return;
    } else if (!Files.isRegularFile(file)) {
      throw new IllegalArgumentException(file + " is not a file. Name one, such as proof.json");
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(100), ISO_8859_1);
      if (!start.isEmpty() && !start.contains('"' + Verifier.FORMAT + '"')) {
        throw new IllegalArgumentException(
            file + " exists and is not a certificate, so it was left alone. Name another file");
      }
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot write " + file + ": " + e, e);
    }
  }
}
