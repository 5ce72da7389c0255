package table

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// FolderAt returns the folder at a path or, for a workbook, a folder that has only that.
func FolderAt(path string) (fs.FS, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case info.IsDir():
		return os.DirFS(path), nil
	case slices.Contains(workbookExtensions, strings.ToLower(filepath.Ext(path))):
		return oneFile{os.DirFS(filepath.Dir(path)), info}, nil
	}
	return nil, fmt.Errorf("%s is a file, not a folder or an .xlsx workbook", path)
}

// oneFile is a folder that lists only one of its files.
type oneFile struct {
	fs.FS
	info fs.FileInfo
}

func (f oneFile) ReadDir(string) ([]fs.DirEntry, error) {
	return []fs.DirEntry{fs.FileInfoToDirEntry(f.info)}, nil
}
