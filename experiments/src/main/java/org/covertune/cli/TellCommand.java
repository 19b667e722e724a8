package org.covertune.cli;

import picocli.CommandLine.Command;

@Command(name = "tell")
final class TellCommand {}
