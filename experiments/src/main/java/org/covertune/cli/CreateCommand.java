package org.covertune.cli;

import picocli.CommandLine.Command;

@Command(name = "create")
final class CreateCommand {}
