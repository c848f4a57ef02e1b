" Description: keg's entries in ALE's registry of fixers, and which buffers use them.

let s:is_registered = 0

" The filetypes only serve :ALEFixSuggest. A fixer runs wherever the user names it.
function! keg#ale#fixers#Register() abort
    if !s:is_registered
        let s:is_registered = 1
        call ale#fix#registry#Add('keg', 'keg#fix#Both', uniq(sort(keg#tools#Entries('filetypes'))), 'Apply the project''s own fixers and formatter, from keg''s daemon.')

        for l:tool in keg#tools#All()
            call ale#fix#registry#Add(l:tool.fixer, keg#fix#FunctionName(l:tool), get(l:tool, 'filetypes', []), 'Apply ' . l:tool.summary . ' from keg''s daemon.')
        endfor
    endif
endfunction

" Such an option is a List, or a Dictionary by filetype.
function! s:Lookup(buffer, name, fallback_key) abort
    let l:option = keg#Var(a:buffer, a:name, {})

    if type(l:option) isnot v:t_dict
        return flatten([l:option])
    endif

    let l:keys = filter(split(getbufvar(a:buffer, '&filetype'), '\.'), 'has_key(l:option, v:val)')

    return flatten(map(empty(l:keys) ? [a:fallback_key] : l:keys, 'get(l:option, v:val, [])'))
endfunction

" ALE does not export its own lookup of the fixers that :ALEFix would run.
function! keg#ale#fixers#Get(buffer) abort
    return exists('g:loaded_ale') ? s:Lookup(a:buffer, 'fixers', '*') : []
endfunction

function! keg#ale#fixers#OnSave(buffer) abort
    let l:ignored = s:Lookup(a:buffer, 'fix_on_save_ignore', '')

    return filter(keg#ale#fixers#Get(a:buffer), 'index(l:ignored, v:val) < 0')
endfunction

function! keg#ale#fixers#Tools(fixers) abort
    return map(filter(copy(keg#tools#All()), 'index(a:fixers, ''keg'') >= 0 || index(a:fixers, v:val.fixer) >= 0'), 'v:val.name')
endfunction

" With {'*': ['keg']} every file comes here. One that no tool could want needs no Node.
function! keg#ale#fixers#Applies(buffer) abort
    let l:path = keg#buffer#Path(a:buffer)

    if !keg#buffer#IsFile(a:buffer) || keg#buffer#IsGitFile(l:path)
        return 0
    endif

    return keg#ui#status#Part(a:buffer, 'fix') is# 'ready'
    \   || keg#load#scope#HasOptions(a:buffer, keg#tools#Options())
    \   || !empty(keg#load#scope#ProjectFiles(l:path))
endfunction

function! s:SendText(buffer, tools) abort
    let l:message = keg#buffer#Message(a:buffer, 'vim-warm', {'tools': a:tools, 'reports': v:true})
    let l:OnReply = {reply -> keg#ui#status#Set(a:buffer, 'fix', get(reply, 'result', ['failed']))}
    call setbufvar(a:buffer, 'keg_warm_id', keg#daemon#request#Send(a:buffer, l:message, l:OnReply))
endfunction

" A linter loads its parser and rules only when it gets a text.
function! s:OnCoverage(buffer, tools, reply) abort
    if keg#buffer#coverage#IsLinted(a:reply) && bufloaded(a:buffer)
        call s:SendText(a:buffer, a:tools)
    else
        call keg#ui#status#Set(a:buffer, 'fix', get(a:reply, 'result', {'states': ['failed']}).states)
    endif
endfunction

" Returns whether there is anything to load.
function! s:Load(buffer) abort
    let l:is_own = keg#client#IsAttached(a:buffer) && keg#client#FixesOnSave(a:buffer)
    let l:tools = keg#ale#fixers#Tools(l:is_own ? ['keg'] : keg#ale#fixers#Get(a:buffer))
    call keg#daemon#request#Cancel(getbufvar(a:buffer, 'keg_warm_id', 0))

    if empty(l:tools) || !l:is_own && (!keg#ale#fixers#Applies(a:buffer) || keg#ale#IsOff(a:buffer))
        call keg#ui#status#Set(a:buffer, 'fix', ['off'])

        return 0
    elseif empty(keg#ui#status#Part(a:buffer, 'fix'))
        call keg#ui#status#Set(a:buffer, 'fix', ['loading'])
    endif

    if keg#buffer#coverage#IsLikely(a:buffer, 'fix')
        call s:SendText(a:buffer, l:tools)
    else
        call setbufvar(a:buffer, 'keg_warm_id', keg#buffer#coverage#Ask(a:buffer, l:tools, function('s:OnCoverage', [a:buffer, l:tools])))
    endif

    return 1
endfunction

" A timer updates keg#Status(), so that the current command is not held up.
function! keg#ale#fixers#Recheck(buffer) abort
    call keg#async#timer#After(0, {-> bufloaded(a:buffer) && s:Load(a:buffer)})
endfunction

" Loads the tools as a buffer opens, so that its first save finds them ready.
function! keg#ale#fixers#Warm(buffer) abort
    if s:Load(a:buffer)
        call keg#lint#prefetch#Watch(a:buffer)
    endif

    if !empty(keg#ale#fixers#Tools(keg#ale#fixers#Get(a:buffer)))
        call keg#ale#fixers#Register()
    endif
endfunction
