package org.covertune.cli;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.covertune.verify.Verification;
import org.covertune.verify.Verifier;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "verify",
    description = {
      "Checks a certificate, and says what it proves and what it assumes.",
      "Exits with 0 if its claim follows, 1 if not, and 2 if it cannot be read."
    },
    footer = {
      "",
      "Example:",
      "  covertune export study.db --certificate proof.json",
      "  covertune verify proof.json"
    })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class VerifyCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "The certificate.")
  private Path file;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    Verification verification = Verifier.verify(file);
    if (json) {
      Terminal.printJson(spec, json(verification));
    } else {
      verification.text().lines().forEach(spec.commandLine().getOut()::println);
    }
    return verification.isVerified() ? ExitCode.OK : ExitCode.SOFTWARE;
  }

  private static ObjectNode json(Verification verification) {
    ObjectNode json =
        JsonNodeFactory.instance.objectNode().put("verified", verification.isVerified());
    if (verification.objection().isPresent()) {
      return json.put("objection", verification.objection().get());
    }
    verification.lowerBound().ifPresent(bound -> json.put("lowerBound", bound));
    verification.upperBound().ifPresent(bound -> json.put("upperBound", bound));
    if (verification.infeasible()) {
      json.put("infeasible", true);
    }
    verification.best().ifPresent(best -> json.put("best", best));
    verification.gap().ifPresent(gap -> json.put("gap", gap));
    verification.proved().forEach(json.putArray("proved")::add);
    verification.assumed().forEach(json.putArray("assumed")::add);
    return json.put("evaluations", verification.evaluations()).put("parts", verification.parts());
  }
}
