package org.covertune.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import org.covertune.policy.PolicyFormat;
import org.covertune.policy.PolicyPrecision;
import org.covertune.policy.export.CHeader;
import org.covertune.train.SavedRun;
import org.covertune.train.store.RunFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "export-policy",
    description =
        "Writes a trained policy as ONNX or as C, for a program or a device without Java.",
    sortOptions = false,
    footer = {"", "Example:", "  covertune export-policy runs/car --format c --out policy.c"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class ExportPolicyCommand implements Runnable {
  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "DIR_OR_ZIP",
      description = "A run's directory, or a policy such as runs/front/policy-3.zip.")
  private Path source;

  @Option(names = "--format", required = true, paramLabel = "FORMAT", description = "onnx or c.")
  private PolicyFormat format;

  @Option(
      names = "--precision",
      paramLabel = "PRECISION",
      description = "single (the default), or double for inputs that floats cannot resolve.")
  private PolicyPrecision precision = PolicyPrecision.SINGLE;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "The file to write. A C file gets a header beside it.")
  private Path out;

  @Override
  public void run() {
    SavedRun run = SavedRun.open(source);
    requireWritable();
    run.exportPolicy(format, precision, out);
    String header =
        format == PolicyFormat.C ? CHeader.beside(out).map(file -> " and " + file).orElse("") : "";
    spec.commandLine()
        .getErr()
        .println("Wrote the policy " + run.policy().name() + " to " + out + header + ".");
  }

  private void requireWritable() {
    Path folder = out.toAbsolutePath().getParent();
    if (folder == null || (Files.exists(out) && !Files.isRegularFile(out))) {
      throw new IllegalArgumentException(
          out + " is not a file. Give --out a name such as policy.c");
    } else if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException("There is no folder " + folder + ". Make it first");
    } else if (Files.exists(out) && (out.toString().endsWith(".zip") || RunFiles.isOfARun(out))) {
      throw new IllegalArgumentException(
          out + " holds a policy or a part of a run, which would be lost. Give --out another name");
    }
  }
}
