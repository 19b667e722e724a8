package org.covertune.cli;

import picocli.CommandLine.Command;

@Command(name = "check-env")
final class CheckEnvCommand {}
