// Runs a PLC directory and Bluesky's PDS on loopback. The PDS takes its settings from the environment.
import { PDS } from '@atproto/pds'
import plc from '@did-plc/server'

const directory = plc.PlcServer.create({ db: plc.Database.mock() })
directory.app.listen(new URL(process.env.PDS_DID_PLC_URL).port, '127.0.0.1')

// Its own start() would listen on every interface.
const pds = await PDS.fromEnv()
await pds.ctx.sequencer.start()
pds.app.listen(process.env.PDS_PORT, '127.0.0.1')
