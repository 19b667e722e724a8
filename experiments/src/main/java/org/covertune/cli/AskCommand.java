package org.covertune.cli;

import picocli.CommandLine.Command;

@Command(name = "ask")
final class AskCommand {}
