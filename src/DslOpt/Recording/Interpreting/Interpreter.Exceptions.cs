using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

// Exceptions. Where nothing can catch one, the path ends at once and its designs join the fault.
internal sealed partial class Interpreter
{
    /// <summary>The truth of "the code so far has thrown".</summary>
    public int Fault { get; private set; }

    /// <summary>Whether a catch clause covers the instruction that runs.</summary>
    public bool IsInTry => Active is { } call && call != rehearsing && (call.IsInTry || call.Routine.Code[call.At].IsInTry);

    /// <summary>Notes that the code throws where a truth holds, and goes on where it does not.</summary>
    /// <exception cref="PathEndedException">It holds all along this path.</exception>
    public void ThrowIf(int truth, Type exception)
    {
        var known = truth == Graph.False ? false : Choices.Ranges.Decide(truth, byBoundsOfReals: true);
        if (known == true)
        {
            Raise(NewException(exception));
            throw new PathEndedException();
        }

        if (known is null && Active is not null)
        {
            NoteTest(truth);
        }

        if (known is null && IsInTry)
        {
            var rest = Paths.Fork(truth);
            Raise(NewException(exception));
            Paths.GoTo(rest);
        }
        else if (known is null)
        {
            FailIf(truth);
        }
    }

    /// <summary>Gives the framework's part of an exception no value, since its messages are not worked out.</summary>
    public void Obscure(Store exception)
    {
        for (var cell = 0; cell < exception.Cells.Length; cell++)
        {
            if (Shape.Of(exception.Shape!.Leaves[cell].Path[0].DeclaringType!).IsFramework)
            {
                Paths.Write(exception, cell, Value.Poison(new("reads an exception's details", "test for the case instead")));
            }
        }
    }

    private static bool IsFatal(Activation call, int at) =>
        call.Routine.Code[at] is { IsDoomed: true, IsInTry: false } && !call.IsInTry && !MayCatchLater(call.Routine, at);

    private static bool MayCatchLater(Routine routine, int at)
    {
        foreach (var clause in routine.Clauses)
        {
            if (clause.MayCatch && clause.Try.End > at)
            {
                return true;
            }
        }

        return false;
    }

    private static Value Caught(Activation call) =>
        call.Frame[Array.Find(call.Routine.Clauses, clause => clause.MayCatch && clause.Handler.Contains(call.At))!.Cell];

    private Value NewException(Type type)
    {
        var exception = Memory.New(Shape.Of(type));
        Obscure(exception);
        return Value.Reference(exception);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Raise(in Value exception)
    {
        if (IsInTry)
        {
            Active!.Add(new Thrown(Paths.Current, exception, Active.At));
            return;
        }

        Fail();
    }

    private void Fail()
    {
        Fault = Graph.Or(Fault, Paths.Guard);
        Paths.End();
    }

    private void FailIf(int truth)
    {
        Fault = Graph.Or(Fault, Graph.And(Paths.Guard, truth));
        Paths.Assume(truth, holds: false);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Leave(Activation call, int target)
    {
        top = call.Base;
        foreach (var clause in call.Routine.Clauses)
        {
            var isLeft = clause.Kind == ExceptionHandlingClauseOptions.Finally && clause.Try.Contains(call.At)
                && !clause.Try.Contains(target);
            if (isLeft && RunHandler(call, clause.Handler).Kind == Kind.Ended)
            {
                return -1;
            }
        }

        return Jump(call, target);
    }

    private Value RunHandler(Activation call, Region handler) =>
        Run(new Activation(call.Routine, call.Frame) { Handler = handler, IsInTry = call.IsInTry }, handler.Start);

    private void FindHandlers(Activation call)
    {
        while (call.TakeThrown() is { } all)
        {
            foreach (var thrown in all)
            {
                Paths.GoTo(thrown.Leaf);
                FindHandler(call, thrown);
            }
        }
    }

    private void FindHandler(Activation call, Thrown thrown)
    {
        var clauses = call.Routine.Clauses;
        for (var next = thrown.NextClause; next < clauses.Length; next++)
        {
            var clause = clauses[next];
            if (!clause.Try.Contains(thrown.At))
            {
                continue;
            }

            if (call.Handler is { } own && !own.Contains(clause.Try.Start))
            {
                PassOn(call, thrown with { NextClause = next });
                return;
            }

            var goesOn = clause.MayCatch ? !TryCatch(call, clause, thrown) : RunHandler(call, clause.Handler).Kind != Kind.Ended;
            if (!goesOn)
            {
                return;
            }

            thrown = thrown with { HasRunFinally = thrown.HasRunFinally || (!clause.MayCatch && !call.Routine.IsFramework) };
        }

        PassOn(call, thrown with { NextClause = clauses.Length });
    }

    private void PassOn(Activation call, Thrown thrown)
    {
        if (call.Handler is { } own && Array.Exists(call.Routine.Clauses, clause => clause.Filter == own.Start))
        {
            throw new UnreadException(new("has an exception filter that can throw", "test for the case instead"));
        }

        if (call.Handler is not null)
        {
            call.Caller!.Add(thrown with { Leaf = Paths.Current });
        }
        else if (call.IsInTry)
        {
            call.Caller!.Add(thrown with { Leaf = Paths.Current, At = call.Caller.At, NextClause = 0 });
        }
        else
        {
            Fail();
        }
    }

    /// <returns>Whether the clause catches it for every design on this path.</returns>
    private bool TryCatch(Activation call, Clause clause, Thrown thrown)
    {
        var catches = clause.Catches is { } type ? IsInstance(thrown.Exception, type) : RunFilter(call, clause, thrown);
        var known = Choices.Ranges.Decide(catches);
        if (known == false)
        {
            return false;
        }

        var rest = known is null ? Paths.Fork(catches) : null;
        Paths.Write(call.Frame, clause.Cell, thrown.Exception);
        call.Wait(Activation.RankOf(clause.Handler.Start), clause.Handler.Start, new(Paths.Current, [thrown.Exception]));
        if (rest is not null)
        {
            Paths.GoTo(rest);
        }

        return rest is null;
    }

    private int RunFilter(Activation call, Clause clause, Thrown thrown)
    {
        // The runtime asks every filter before it runs any finally.
        if (thrown.HasRunFinally)
        {
            throw new UnreadException(new("filters an exception that has passed a finally block", "test for the case instead"));
        }

        var filter = new Activation(call.Routine, call.Frame) { Handler = new(clause.Filter, clause.Handler.Start), IsInTry = true };
        filter.Wait(Activation.RankOf(clause.Filter), clause.Filter, new(Paths.Current, [thrown.Exception]));
        return Arithmetic.TruthOf(Run(filter, start: -1));
    }
}
