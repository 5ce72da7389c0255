package fix

import _ "embed" // for the dictionaries

// QuickFIX data dictionaries of the messages that the gateway reads and writes, for a venue's engine to load.
var (
	// Dictionary is for FIX 4.4.
	//
	//go:embed riskgate-fix44.xml
	Dictionary string

	// TransportDictionary has the session messages of FIXT.1.1.
	//
	//go:embed riskgate-fixt11.xml
	TransportDictionary string

	// Dictionary50SP2 has the application messages of FIX 5.0 SP2, which FIXT.1.1 carries.
	//
	//go:embed riskgate-fix50sp2.xml
	Dictionary50SP2 string
)
