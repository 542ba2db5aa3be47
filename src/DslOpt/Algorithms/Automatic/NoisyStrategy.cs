using DslOpt.Algorithms;

namespace DslOpt.Automatic;

/// <summary>Differences of noise are no slopes, and two noisy runs never agree. Ranking large populations averages the noise out.</summary>
internal sealed class NoisyStrategy(Search search) : IStrategy
{
    public void Run() => new Jso().Run(search);
}
