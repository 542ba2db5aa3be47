using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Formulas;

internal sealed partial class Reader
{
    /// <summary>A loop of known length up to this is written out, which lets indices and tables fold.</summary>
    private const int ShortLoop = 16;

    private const int MaxPasses = 1024;
    private const int MaxLoopDepth = 8;

    private Node IsSkipping => graph.Or(cells[frame.Returned], graph.Or(cells[frame.Broken], cells[frame.Continued]));

    /// <returns>Nothing of use; a node, so that statements and expressions can share <see cref="Branch"/>.</returns>
    private Node Execute(IOperation? statement) => statement is null ? graph.False : Nested(statement, _ =>
    {
        ExecuteHere(statement);
        return graph.False;
    });

    private void ExecuteHere(IOperation statement)
    {
        switch (statement)
        {
            case IBlockOperation block:
                ExecuteFrom(block.Operations, 0);
                break;
            case IVariableDeclarationGroupOperation group:
                foreach (var declarator in group.Declarations.SelectMany(declaration => declaration.Declarators))
                {
                    var initializer = declarator.Symbol.IsRef || declarator.Symbol.IsUsing
                        ? throw Unsupported(declarator)
                        : declarator.GetVariableInitializer();
                    Declare(
                        declarator.Symbol, initializer is null ? new Scalar(Zero(declarator.Symbol.Type)) : Evaluate(initializer.Value));
                }

                break;
            case IExpressionStatementOperation { Operation: IInvocationOperation call } when call.IsRemovedByCompiler():
                break;
            case IExpressionStatementOperation expression:
                Nested(expression.Operation, EvaluateHere);
                break;
            case IConditionalOperation choice:
                Branch(Number(choice.Condition), () => Execute(choice.WhenTrue), () => Execute(choice.WhenFalse));
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                Return(exit.ReturnedValue);
                break;
            case IThrowOperation:
                FaultIf(graph.True);
                Set(frame.Returned, graph.True);
                break;
            case IBranchOperation { BranchKind: not BranchKind.GoTo } jump:
                Set(jump.BranchKind == BranchKind.Break ? frame.Broken : frame.Continued, graph.True);
                break;
            case ISwitchOperation choice:
                ExecuteCases(choice, Number(choice.Value), 0);
                Set(frame.Broken, graph.False);
                break;
            case IForLoopOperation counted:
                ExecuteFor(counted);
                break;
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation { Symbol: { IsRef: false } item } } each:
                ExecuteForEach(each, item);
                break;
            case IWhileLoopOperation { ConditionIsTop: true, Condition: { } condition } repeated:
                Unroll(() => Number(condition), () => Execute(repeated.Body), () => { });
                break;
            case ILocalFunctionOperation or IEmptyOperation:
                break;
            default:
                throw Unsupported(statement);
        }
    }

    private Node ExecuteFrom(ImmutableArray<IOperation> statements, int first)
    {
        for (var i = first; i < statements.Length; i++)
        {
            if (!IsSkipping.IsFalse)
            {
                return Nested(statements[i], _ => UnlessSkipping(() => ExecuteFrom(statements, i)));
            }

            Execute(statements[i]);
        }

        return graph.False;
    }

    /// <summary>Runs code for the candidates that have not left by return, break or continue.</summary>
    private Node UnlessSkipping(Func<Node> run) => Branch(IsSkipping, () => graph.False, () =>
    {
        cells = cells.SetItem(frame.Returned, graph.False).SetItem(frame.Broken, graph.False).SetItem(frame.Continued, graph.False);
        return run();
    });

    private void Return(IOperation? value)
    {
        if (frame.Result >= 0 && value is not null)
        {
            Set(frame.Result, Number(value));
        }
        else if (value is not null)
        {
            frame.OtherResult = frame.Conditions == 0
                ? Evaluate(value)
                : throw new UnreadableException("an array or object that a condition chooses");
        }

        Set(frame.Returned, graph.True);
    }

    private Node ExecuteCases(ISwitchOperation choice, Node value, int first)
    {
        if (first == choice.Cases.Length)
        {
            var fallback = choice.Cases.FirstOrDefault(section => section.Clauses.Any(clause => clause is IDefaultCaseClauseOperation));
            return fallback is null ? graph.False : ExecuteFrom(fallback.Body, 0);
        }

        var section = choice.Cases[first];
        var matches = section.Clauses.Aggregate(graph.False, (any, clause) => Branch(any, () => graph.True, () => clause switch
        {
            ISingleValueCaseClauseOperation single => EqualsConstant(value, Number(single.Value)),
            IPatternCaseClauseOperation pattern => Accepts(value, choice.Value.Type, pattern.Pattern, pattern.Guard),
            _ => graph.False,
        }));
        return Nested(section, _ => Branch(matches, () => ExecuteFrom(section.Body, 0), () => ExecuteCases(choice, value, first + 1)));
    }

    /// <summary>The counter and the test of a loop of the form <c>for (int i = a; i &lt; b; i++)</c>, or null.</summary>
    private static (ILocalSymbol Counter, IBinaryOperation Test)? CountedBy(IForLoopOperation loop)
    {
        if (loop.Condition is not IBinaryOperation { LeftOperand: ILocalReferenceOperation { Local: var counter } } test
            || loop.AtLoopBottom is not [IExpressionStatementOperation { Operation: IIncrementOrDecrementOperation step }])
        {
            return null;
        }

        var isOwnInt = counter.Type.SpecialType == SpecialType.System_Int32 && loop.Locals.Any(counter.Is);
        var hasEnd = test.OperatorKind is BinaryOperatorKind.LessThan or BinaryOperatorKind.LessThanOrEqual;
        var countsUp = step is { Kind: OperationKind.Increment, Target: ILocalReferenceOperation stepped } && stepped.Local.Is(counter);
        return isOwnInt && hasEnd && countsUp ? (counter, test) : null;
    }

    private void ExecuteFor(IForLoopOperation statement)
    {
        ExecuteFrom(statement.Before, 0);
        if (CountedBy(statement) is var (counter, test)
            && FindLocal(counter) is Cell { Id: var cell }
            && (cells[cell], Number(test.RightOperand)) is ({ IsVarying: false } start, { IsVarying: false } limit))
        {
            var end = graph.Arithmetic(Op.Add, graph.ToInt(limit), graph.Int(test.OperatorKind == BinaryOperatorKind.LessThan ? 0 : 1));
            Repeat(graph.ToInt(start), end, ShortLoop, index =>
            {
                Set(cell, index);
                Execute(statement.Body);
                if (cells[cell] != index || Number(test.RightOperand) != limit)
                {
                    throw new UnreadableException("a loop whose body changes its counter or its limit", statement);
                }

                Set(cell, start);
            });
            return;
        }

        Unroll(
            () => statement.Condition is null ? graph.True : Number(statement.Condition),
            () => Execute(statement.Body),
            () => ExecuteFrom(statement.AtLoopBottom, 0));
    }

    private void ExecuteForEach(IForEachLoopOperation statement, ILocalSymbol item)
    {
        var collection = statement.Collection is IConversionOperation { IsImplicit: true } conversion
            ? conversion.Operand
            : statement.Collection;
        var items = AsSequence(Evaluate(collection), collection.Type);
        if (!item.Type.Is(ItemType(collection.Type)))
        {
            throw new UnreadableException("a foreach that converts its items");
        }

        Repeat(graph.Int(0), items.Length, ShortLoop, index =>
        {
            Declare(item, new Scalar(items.At(index)));
            Execute(statement.Body);
        });
    }

    /// <summary>A loop whose condition is known at every pass.</summary>
    private void Unroll(Func<Node> condition, Action body, Action advance)
    {
        for (var pass = 0; ; pass++)
        {
            var goesOn = IsSkipping.IsTrue ? graph.False : condition();
            if (goesOn.IsFalse)
            {
                break;
            }

            if (!goesOn.IsTrue || pass == MaxPasses || !IsSkipping.IsFalse)
            {
                throw new UnreadableException("a loop whose number of passes is not known beforehand");
            }

            Pass(body);
            advance();
        }

        Set(frame.Broken, graph.False);
    }

    private void Pass(Action body) => UnlessSkipping(() =>
    {
        var firstLocal = nextCell;
        body();
        cells = cells.RemoveRange(cells.Keys.Where(cell => cell >= firstLocal).ToList()).SetItem(frame.Continued, graph.False);
        Step(cells.Count / 8);
        return graph.False;
    });

    /// <summary>A counted loop: written out if it is short, else a fold, else written out after all if its length is known.</summary>
    private void Repeat(Node start, Node end, int shortLength, Action<Node> body)
    {
        var passes = start.IsConstant && end.IsConstant ? end.Number - start.Number : double.PositiveInfinity;
        if (passes <= shortLength || !TryFold(start, end, body, mayUnroll: passes <= MaxPasses))
        {
            for (var i = (int)start.Number; i < end.Number; i++)
            {
                var index = graph.Int(i);
                Pass(() => body(index));
            }
        }

        Set(frame.Broken, graph.False);
    }

    private bool TryFold(Node start, Node end, Action<Node> body, bool mayUnroll)
    {
        var (before, outer, caller, conditions, depth, calls) = (cells, loop, frame, frame.Conditions, nesting, running.ToList());
        try
        {
            Fold(start, end, body);
            return true;
        }
        catch (UnreadableException failure) when (mayUnroll && !failure.IsLimit)
        {
            (cells, loop, frame, nesting, caller.Conditions) = (before, outer, caller, depth, conditions);
            running.IntersectWith(calls);
            return false;
        }
    }

    /// <summary>Reads the body again, each time carrying the cells that it was seen to change, until no more change.</summary>
    private void Fold(Node start, Node end, Action<Node> body)
    {
        var (before, outer, carried) = (cells, loop, new List<int>());
        while (true)
        {
            var fold = loop = outer?.Depth == MaxLoopDepth
                ? throw new UnreadableException("loops nested too deeply")
                : graph.BeginLoop(outer, start, end);
            cells = before.SetItems([.. carried.Select(cell => new KeyValuePair<int, Node>(cell, graph.Carry(fold, before[cell])))]);
            frame.Conditions++;
            Pass(() => body(fold.Index));
            frame.Conditions--;
            var changed = before.Keys.Where(cell => cells[cell] != before[cell]).Except(carried).ToList();
            if (changed.Count == 0)
            {
                var results = graph.EndLoop(fold, carried.Select(cell => cells[cell]));
                (cells, loop) = (before.SetItems(carried.Select((cell, i) => new KeyValuePair<int, Node>(cell, results[i]))), outer);
                return;
            }

            carried.AddRange(changed);
        }
    }
}
