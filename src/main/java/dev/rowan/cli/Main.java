package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rowan.archive.ArchiveException;
import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.DiskException;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Header;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The jar's entry point. Without a command, it serves. */
@Command(
        name = "rowan",
        description = "Durable, ordered, typed tables behind HTTP. Without a command, serves.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        sortOptions = false,
        usageHelpAutoWidth = true,
        footer = {
            "",
            "Every option is also an environment variable: --cache-size is ROWAN_CACHE_SIZE.",
            "Bearer tokens come only from the environment: ROWAN_TOKEN (full) and",
            "ROWAN_READ_TOKEN (read-only), or files named by ROWAN_TOKEN_FILE and",
            "ROWAN_READ_TOKEN_FILE. A cluster's nodes may also have ROWAN_PEER_TOKEN,",
            "and a server that takes HS256 JWTs has ROWAN_JWT_SECRET.",
            "Exit status: 0 done, 1 failed or damage found, 2 wrong usage."
        })
public final class Main {
    private static final List<String> HELP = List.of("-h", "--help", "-V", "--version");

    private Main() {}

    public static void main(String[] arguments) {
        Shortcuts.take();
        if (lacksCommand(List.of(arguments)) || arguments[0].equals("serve")) {
            HeadStart.begin();
        }
        System.exit(run(
                List.of(arguments),
                System.getenv(),
                new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8)));
    }

    static int run(List<String> arguments, Map<String, String> variables, PrintStream out, PrintStream err) {
        // Java puts this in place of bytes that the locale cannot decode, so a name would quietly be another.
        if (arguments.stream().anyMatch(word -> word.indexOf('\uFFFD') >= 0)) {
            err.println("rowan: an argument is not text in this locale's encoding; for UTF-8, set LC_ALL=C.UTF-8");
            return CommandLine.ExitCode.USAGE;
        }
        Terminal terminal = new Terminal(new Environment(variables), out, err);
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("serve", () -> new Serve(terminal));
        commands.put("check", () -> new Offline.Check(terminal));
        commands.put("compact", () -> new Offline.Compact(terminal));
        commands.put("restore", () -> new RestoreCommand(terminal));
        commands.put("salvage", () -> new SalvageCommand(terminal));
        commands.put("recover", () -> new Recover(terminal));
        commands.put("inspect", () -> new Inspect(terminal));
        commands.put("import", () -> new ImportFile(terminal));
        commands.put("export", () -> new Downloads.Export(terminal));
        commands.put("backup", () -> new Downloads.BackUp(terminal));
        commands.put("keys", () -> new Keys(terminal));
        commands.put("changes", () -> new Changes(terminal));
        commands.put("ready", Ready::new);
        commands.put("train", Train::new);
        List<String> words = new ArrayList<>(arguments);
        if (lacksCommand(words)) {
            words.add(0, "serve");
        }
        if (!commands.containsKey(words.get(0)) && !HELP.contains(words.get(0))) {
            err.println("rowan: '" + Logs.printable(words.get(0)) + "' is not a command; 'rowan --help' lists them");
            return CommandLine.ExitCode.USAGE;
        }
        CommandLine line = new CommandLine(new Main());
        // Reading a command's annotations takes time, so only the one that will run is added.
        commands.forEach((name, command) -> {
            if (name.equals(words.get(0)) || !commands.containsKey(words.get(0))) {
                line.addSubcommand(name, command.get());
            }
        });
        line.setOut(new PrintWriter(out, true, UTF_8)).setErr(new PrintWriter(err, true, UTF_8));
        line.registerConverter(Path.class, Values::path)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true);
        line.setParameterExceptionHandler((wrong, given) -> {
            err.println("rowan: " + terminal.environment().blame(wrong, words));
            err.println("Try '" + wrong.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
            return CommandLine.ExitCode.USAGE;
        });
        line.setExecutionExceptionHandler((failure, command, parsed) -> {
            if (!(failure instanceof Failure
                    || failure instanceof Usage
                    || failure instanceof ArchiveException
                    || failure instanceof CannotOpenException
                    || failure instanceof DiskException
                    || failure instanceof CorruptException)) {
                throw failure;
            }
            err.println("rowan: " + failure.getMessage());
            return failure instanceof Usage ? CommandLine.ExitCode.USAGE : CommandLine.ExitCode.SOFTWARE;
        });
        line.getCommandSpec()
                .usageMessage()
                .sectionMap()
                .put(
                        CommandLine.Model.UsageMessageSpec.SECTION_KEY_OPTION_LIST,
                        help -> "Options of serve:\n"
                                + requireNonNull(help.subcommands().get("serve"))
                                        .optionList());
        return line.execute(withVariables(line, words, terminal.environment()));
    }

    private static boolean lacksCommand(List<String> words) {
        return words.isEmpty() || (words.get(0).startsWith("-") && !HELP.contains(words.get(0)));
    }

    private static String[] withVariables(CommandLine line, List<String> words, Environment environment) {
        List<String> all = new ArrayList<>(words);
        CommandLine command = line.getSubcommands().get(words.get(0));
        if (command != null && words.stream().noneMatch(HELP::contains)) {
            all.addAll(1, environment.options(command.getCommandSpec(), words));
        }
        return all.toArray(String[]::new);
    }

    /** The jar's version, and the file format's. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            String version = requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)");
            return new String[] {"Rowan " + version + ", file format " + Header.FORMAT_VERSION};
        }
    }
}
