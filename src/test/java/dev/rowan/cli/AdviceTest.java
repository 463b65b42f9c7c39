package dev.rowan.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

class AdviceTest {
    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '"', textBlock = """
            pass decimal=comma or decimal=point.      ~ pass --decimal comma or --decimal point.
            the file's dates need dateOrder=dmy       ~ the file's dates need --date-order dmy
            name it with decimal=, or pass raw=true   ~ name it with --decimal, or pass --raw
            pass type.price=float                     ~ pass --type price=float
            pass type.'unit price'=float              ~ pass --type 'unit price'=float
            pass comment=# or comment='a $1'          ~ pass --comment '#' or --comment 'a $1'
            pass comment=// or comment=\\N            ~ pass --comment // or --comment '\\N'
            pass comment=-- or comment=Año            ~ pass --comment=-- or --comment Año
            'x decimal=comma' is not a number; sep=a  ~ 'x decimal=comma' is not a number; sep=a
            'dateOrder' must be one of dmy, mdy       ~ --date-order must be one of dmy, mdy
            the file is empty; send it with curl -d   ~ the file is empty
            """)
    void namesFlagsAndLeavesTheUsersTextAlone(String fromServer, String shown) {
        CommandSpec command = CommandSpec.create()
                .addOption(OptionSpec.builder("--raw").type(boolean.class).build());
        for (String flag : new String[] {"--decimal", "--date-order", "--type", "--comment"}) {
            command.addOption(OptionSpec.builder(flag).type(String.class).build());
        }
        assertThat(new Advice(command).reword(fromServer)).isEqualTo(shown);
    }
}
