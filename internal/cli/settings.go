package cli

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const maxConfigBytes = 1 << 20

// notTyped is the annotation of a flag whose value came from the environment or the settings file.
const notTyped = "not typed"

// settingNames returns the flags that may also come from the environment or a file: the flags of "serve", and those
// that find a gateway. What a command is to do, such as its --reason or its --id, must always be typed.
func settingNames() (names []string) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	addGatewayFlags(flags)
	flags.AddFlagSet(serveCommand().Flags())
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return names
}

// environmentVariable returns the variable for a setting: RISKGATE_TLS_CERT for tls-cert.
func environmentVariable(setting string) string {
	return "RISKGATE_" + strings.ToUpper(strings.ReplaceAll(setting, "-", "_"))
}

// applySettings fills in the flags that were not typed: from the environment, or else from the file.
func applySettings(cmd *cobra.Command, _ []string) error {
	path := cmp.Or(cmd.Flag("config").Value.String(), os.Getenv("RISKGATE_CONFIG"))
	file, err := readConfig(path)
	if err != nil {
		return fmt.Errorf("the settings in %s: %w", path, err)
	}
	if cmd.Name() == "bench" {
		return nil // a benchmark's market is generated unless one is typed
	}
	if os.Getenv("RISKGATE_TOKEN") != "" {
		delete(file, "token-file") // the environment overrides the file
	}
	for _, name := range settingNames() {
		variable := environmentVariable(name)
		source, value := "$"+variable, os.Getenv(variable)
		if value == "" {
			source, value = path, file[name]
		}
		flag := cmd.Flag(name)
		if flag == nil || flag.Changed || value == "" {
			continue
		}
		if err := cmd.Flags().Set(name, value); err != nil {
			if flag.Value.Type() == "bool" {
				return fmt.Errorf("%s must be true or false, not %.40q", source, value)
			}
			return fmt.Errorf("%s: %w", source, err)
		}
		_ = cmd.Flags().SetAnnotation(name, notTyped, []string{source}) // it fails only for a flag that is not there
	}
	return nil
}

// readConfig reads a TOML file of settings, and returns each value as it would be typed after its flag.
func readConfig(path string) (map[string]string, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var values map[string]any
	text, err := io.ReadAll(io.LimitReader(file, maxConfigBytes+1))
	if len(text) > maxConfigBytes {
		return nil, fmt.Errorf("the file is over %d bytes", maxConfigBytes)
	}
	if err = cmp.Or(err, toml.Unmarshal(text, &values)); err != nil {
		return nil, err
	}
	typed := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(settingNames(), name) {
			return nil, fmt.Errorf("%.60q is no setting; they are %s", name, strings.Join(settingNames(), ", "))
		}
		list, isList := values[name].([]any)
		if !isList {
			list = []any{values[name]}
		}
		var words []string
		for _, value := range list {
			switch value.(type) {
			case string, bool:
				words = append(words, fmt.Sprint(value))
			default:
				return nil, fmt.Errorf("%s takes a text in quotes, true or false", name)
			}
		}
		typed[name] = strings.Join(words, ",")
	}
	return typed, nil
}
