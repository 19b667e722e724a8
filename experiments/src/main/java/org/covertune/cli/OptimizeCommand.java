package org.covertune.cli;

import picocli.CommandLine.Command;

@Command(name = "optimize")
final class OptimizeCommand {}
