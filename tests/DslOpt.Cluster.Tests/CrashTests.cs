using DslOpt.Cluster.Sending;
using DslOpt.Evaluation;

namespace DslOpt.Cluster.Tests;

/// <summary>A client and three stand-ins for workers, each of which dies of one design with all that it was doing.</summary>
public class CrashTests
{
    private const double Fatal = 13;

    private static readonly ModelIdentity Model = ModelIdentity.Of(new Strut().AsProblem().Snapshot);

    private readonly Roster roster = new(new());
    private readonly List<StandIn> workers;

    public CrashTests()
    {
        workers = [.. Enumerable.Range(1, 3).Select(port => new StandIn(SiloAddress.New(System.Net.IPAddress.Loopback, port, 1), this))];
        roster.Want(Model);
        List();
        roster.TakeGreetings().ForEach(greeting => roster.NoteOffer(greeting.Member, Model, new(4, null)));
    }

    [Fact]
    public async Task ADesignFailsAfterItsSecondWorkerAndThoseBesideItAreDone()
    {
        var sender = new Sender(roster, TimeSpan.FromMinutes(1));
        var replies = await Task.WhenAll(Enumerable.Range(1, 40).Select(design => Task.Factory.StartNew(
            () => sender.Send(Model, new() { Model = Model.Digest, Design = [design] }, default), TaskCreationOptions.LongRunning)));

        Assert.Contains("crashes their process", replies[(int)Fatal - 1].Failure);
        Assert.Equal(Enumerable.Range(1, 40).Sum() - Fatal, replies.Sum(reply => reply.Readings?[0]));
        Assert.Equal(2, workers.Count(worker => worker.IsDead));
    }

    [Fact]
    public void WorkersThatHadDiedAlreadyAreNoFaultOfTheDesign()
    {
        workers[0].IsDead = workers[1].IsDead = true;

        Assert.Equal([5], new Sender(roster, TimeSpan.FromMinutes(1)).Send(Model, new() { Model = "", Design = [5] }, default).Readings);
    }

    private void List() => roster.Update(
        [.. workers.Where(worker => !worker.IsMissed).Select(worker => worker.Address)],
        address => workers.Find(worker => worker.Address.Equals(address)));

    private sealed record StandIn(SiloAddress Address, CrashTests Cluster) : IWorkerGrain
    {
        public bool IsDead { get; set; }

        public bool IsMissed { get; private set; }

        public async Task<Offer> Greet(string release, Dictionary<string, string> model) => await Answer(new Offer(4, null));

        public Task<Reply?> Work(Ticket ticket, Order order)
        {
            IsDead |= order.Design[0] == Fatal;
            return Answer<Reply?>(new() { Readings = order.Design });
        }

        public Task Cancel(Ticket ticket) => Task.CompletedTask;

        private async Task<T> Answer<T>(T answer)
        {
            await Task.Delay(10);
            if (!IsDead)
            {
                return answer;
            }

            IsMissed = true;
            Cluster.List();
            throw new TimeoutException();
        }
    }
}
