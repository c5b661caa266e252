-- watch.cbsa's monitors in Copilot, with its window once as a counter and once by Copilot's own operator.
{-# LANGUAGE RebindableSyntax #-}
import Copilot.Compile.C99
import qualified Copilot.Library.MTL as MTL
import Language.Copilot

b, fe, v, w :: Stream Double
b = extern "B" Nothing
fe = extern "FE" Nothing
v = extern "v" Nothing
w = extern "w" Nothing

safe, byCounter, byOperator :: Stream Bool
safe = extern "baseline_on" Nothing || b >= 10

byCounter = safe || left > 0
  where
    left :: Stream Int32
    left = [0] ++ mux safe 99 (mux (left > 0) (left - 1) 0)

byOperator = MTL.eventuallyPrev 0 99 clock 1 safe
  where
    clock :: Stream Int32
    clock = [0] ++ (clock + 1)

monitors :: Stream Bool -> Spec
monitors rescued = do
  trigger "reserve" (b <= (5.588 + fe)) []
  trigger "limits" (v < 0 || v > 0.8 || abs w > 21.99) []
  trigger "drain" ((([100] ++ b) - b) > 0.508) []
  trigger "rescued" (not rescued) []

main :: IO ()
main = do
  reify (monitors byCounter) >>= compile "counter"
  reify (monitors byOperator) >>= compile "operator"
