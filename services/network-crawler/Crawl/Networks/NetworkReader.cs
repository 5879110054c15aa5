using Weir.NetworkCrawler.Crawl.Members;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>Gives a member's current second degree, and first wakes a member who is dormant.</summary>
internal sealed class NetworkReader(NetworkStore networks, Readership readership, NetworkDeriver deriver)
{
    /// <summary>Returns an empty network for an account that is not a member.</summary>
    public async Task<CurrentNetwork> ReadAsync(AccountId member, CancellationToken cancellation)
    {
        if (await networks.FindAsync(member, cancellation) is { } network)
        {
            return network;
        }

        // The waking commits before the lists are read, so every change is either in them or is applied afterwards.
        if (await readership.NoteAsync([member], cancellation) == 0)
        {
            return CurrentNetwork.Empty;
        }

        await deriver.DeriveNowAsync(member, cancellation);
        return await networks.FindAsync(member, cancellation) ?? CurrentNetwork.Empty;
    }
}
