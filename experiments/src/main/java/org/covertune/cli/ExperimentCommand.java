package org.covertune.cli;

import picocli.CommandLine.Command;

@Command(name = "experiment")
final class ExperimentCommand {}
