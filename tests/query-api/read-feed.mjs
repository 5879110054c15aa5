// Reads a custom feed as Bluesky's own libraries do. With "key", makes a key pair. With "read", signs with one and pages to the end.
import { AtpAgent } from '@atproto/api'
import { P256Keypair, Secp256k1Keypair } from '@atproto/crypto'
import { createServiceJwt } from '@atproto/xrpc-server'

const [command, curve, secret, service, iss] = process.argv.slice(2)
const Keypair = curve === 'ES256' ? P256Keypair : Secp256k1Keypair

if (command === 'key') {
  const pair = await Keypair.create({ exportable: true })
  console.log(Buffer.from(await pair.export()).toString('hex'), pair.did().replace('did:key:', ''))
} else {
  const keypair = await Keypair.import(secret)
  const { feed } = new AtpAgent({ service }).app.bsky
  const { data: generator } = await feed.describeFeedGenerator()
  const signed = async (lxm) => ({
    headers: { authorization: `Bearer ${await createServiceJwt({ iss, aud: generator.did, lxm, keypair })}` },
  })

  const posts = []
  let cursor
  do {
    const { data } = await feed.getFeedSkeleton({ feed: generator.feeds[0].uri, limit: 1, cursor }, await signed('app.bsky.feed.getFeedSkeleton'))
    posts.push(...data.feed)
    cursor = data.cursor
  } while (cursor)

  const interactions = [{ item: posts[0].post, feedContext: posts[0].feedContext, event: 'app.bsky.feed.defs#interactionLike' }]
  await feed.sendInteractions({ interactions }, await signed('app.bsky.feed.sendInteractions'))
  console.log(posts.map(({ post, reason }) => `${post} ${reason?.repost ?? ''}`.trim()).join('\n'))
}
