using DslOpt.Recording.Tests.Constructs;

namespace DslOpt.Recording.Tests;

public class ConstructTests
{
    [Theory]
    [InlineData(typeof(Control))]
    [InlineData(typeof(Collections))]
    [InlineData(typeof(Rearranging))]
    [InlineData(typeof(Objects))]
    [InlineData(typeof(DataOnly))]
    public void TheGraphGivesWhatTheCodeDoes(Type model)
    {
        var problem = ((IProblem)Activator.CreateInstance(model)).AsProblem();

        Assert.True(problem.Snapshot.Recorded.IsComplete, Agreement.Reasons(problem));
        Agreement.Check(problem, designs: 300);
    }
}
