using System.Net;
using Orleans.Messaging;

namespace DslOpt.Cluster.Hosting;

/// <summary>The workers in the membership table that this client may connect to.</summary>
internal sealed class Gateways(IMembershipTable table, ClusterSettings settings) : IGatewayListProvider
{
    private bool isInitialised;

    public TimeSpan MaxStaleness => Timing.Refresh;

    public bool IsUpdatable => true;

    /// <summary>Whether the last reading passed over a worker that is beyond loopback, for want of a certificate.</summary>
    public bool HasSkipped { get; private set; }

    public async Task InitializeGatewayListProvider()
    {
        if (!isInitialised)
        {
            await table.InitializeMembershipTableAsync(true, CancellationToken.None).ConfigureAwait(false);
            isInitialised = true;
        }
    }

    public async Task<IList<Uri>> GetGateways() => (await Active(CancellationToken.None).ConfigureAwait(false))
        .ConvertAll(entry => SiloAddress
            .New(new IPEndPoint(entry.SiloAddress.Endpoint.Address, entry.ProxyPort), entry.SiloAddress.Generation).ToGatewayUri());

    public async Task<List<MembershipEntry>> Active(CancellationToken cancellationToken)
    {
        await InitializeGatewayListProvider().ConfigureAwait(false);
        var active = (await table.ReadAllAsync(cancellationToken).ConfigureAwait(false)).Members.Select(member => member.Item1)
            .Where(entry => entry.Status == SiloStatus.Active).ToList();
        HasSkipped = active.RemoveAll(entry => !settings.MayUse(entry.SiloAddress.Endpoint.Address)) > 0;
        return active;
    }
}
