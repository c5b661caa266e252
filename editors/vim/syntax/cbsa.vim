" Vim syntax for cbsa specs.
if exists('b:current_syntax')
  finish
endif

syntax keyword cbsaKeyword import tick const type enum record fun extern component system every in by
syntax keyword cbsaKeyword ghost input output state param assume guarantee invariant discharge ensures step
syntax keyword cbsaKeyword lookahead ode disturbance within throughout
syntax keyword cbsaStatement let for require if then else match untrusted trusted
syntax keyword cbsaStatement simplex follow switch resume when advanced baseline
syntax keyword cbsaOperator and or not implies div mod forall exists sum array
syntax keyword cbsaType bool int real controller
syntax keyword cbsaConstant true false first dt pi AC BC
syntax match cbsaFunction /\<\%(abs\|min\|max\|sqrt\|sin\|cos\|exp\|log\|pow\|tan\|atan\|atan2\|tanh\|clamp\|sign\|interpolate\|dot\|norm\|transpose\|floor\|pre\|once\|historically\|since\|responds\)\ze\s*(/
syntax match cbsaNumber /\<\d\+\%(\.\d\+\)\=\%([eE][-+]\=\d\+\)\=\%(\s*\%(s\|ms\|us\|Hz\)\>\)\=/
syntax region cbsaString start=/"/ end=/"/ oneline
syntax match cbsaComment "//.*" contains=@Spell
syntax region cbsaComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment cbsaComment

highlight default link cbsaKeyword Keyword
highlight default link cbsaStatement Statement
highlight default link cbsaOperator Operator
highlight default link cbsaType Type
highlight default link cbsaConstant Constant
highlight default link cbsaFunction Function
highlight default link cbsaNumber Number
highlight default link cbsaString String
highlight default link cbsaComment Comment

let b:current_syntax = 'cbsa'
