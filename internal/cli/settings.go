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

// notTyped marks a flag that came from the environment or the file.
const notTyped = "not typed"

// settings returns the flags that may also come from the environment or a file: those that say where things are and how
// they are served. What a command is to do, such as its --reason or its --id, must always be typed.
func settings() (names []string) {
	flags := serveCommand().Flags()
	gatewayFlags := pflag.NewFlagSet("", pflag.ContinueOnError)
	gatewayFlagsOn(gatewayFlags)
	flags.AddFlagSet(gatewayFlags)
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return names
}

func variableOf(setting string) string {
	return "RISKGATE_" + strings.ToUpper(strings.ReplaceAll(setting, "-", "_"))
}

// applySettings fills in the flags that were not typed: from the environment, or else from the file.
func applySettings(cmd *cobra.Command, _ []string) error {
	path := cmp.Or(cmd.Flag("config").Value.String(), os.Getenv(variableOf("config")))
	file, err := readConfig(path)
	if err != nil {
		return fmt.Errorf("the settings in %s: %w", path, err)
	} else if os.Getenv(variableOf("token")) != "" {
		delete(file, "token-file")
	}
	for _, name := range settings() {
		source, value := "$"+variableOf(name), os.Getenv(variableOf(name))
		if value == "" {
			source, value = path, file[name]
		}
		// A benchmark's market is generated unless one is typed.
		if flag := cmd.Flag(name); flag == nil || flag.Changed || value == "" || cmd.Name() == "bench" {
			continue
		} else if err := cmd.Flags().Set(name, value); err != nil && flag.Value.Type() == "bool" {
			return fmt.Errorf("%s must be true or false, not %.40q", source, value)
		} else if err != nil {
			return fmt.Errorf("%s: %w", source, err)
		}
		_ = cmd.Flags().SetAnnotation(name, notTyped, []string{source}) // it fails only for a flag that is not there
	}
	return nil
}

// readConfig returns each setting of a file as it would be typed.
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
	} else if err = cmp.Or(err, toml.Unmarshal(text, &values)); err != nil {
		return nil, err
	}
	typed := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		list, isList := values[name].([]any)
		if !slices.Contains(settings(), name) {
			return nil, fmt.Errorf("%.60q is no setting; they are %s", name, strings.Join(settings(), ", "))
		} else if !isList {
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
