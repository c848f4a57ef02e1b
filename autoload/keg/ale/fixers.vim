" Description: keg's entries in ALE's registry of fixers, and who uses them.

" Only for :ALEFixSuggest. The fixers run wherever the user names them.
let s:eslint_filetypes = [
\   'astro', 'css', 'graphql', 'html', 'javascript', 'javascriptreact', 'json', 'json5',
\   'jsonc', 'markdown', 'svelte', 'typescript', 'typescriptreact', 'vue', 'yaml',
\]
let s:all_filetypes = s:eslint_filetypes + ['handlebars', 'htmlangular', 'less', 'mdx', 'scss']
let s:is_registered = 0
let s:tools = {
\   'keg': ['eslint', 'prettier'],
\   'keg_eslint': ['eslint'],
\   'keg_prettier': ['prettier'],
\}

" :ALEFix has looked up a fixer's function before an update can take over, so these names must stay.
function! keg#ale#fixers#Register() abort
    if !s:is_registered
        let s:is_registered = 1
        call ale#fix#registry#Add('keg', 'keg#fix#Both', s:all_filetypes, 'Apply ESLint''s fixes, then Prettier, from keg''s daemon.')
        call ale#fix#registry#Add('keg_eslint', 'keg#fix#Eslint', s:eslint_filetypes, 'Apply ESLint''s fixes from keg''s daemon.')
        call ale#fix#registry#Add('keg_prettier', 'keg#fix#Prettier', s:all_filetypes, 'Apply Prettier from keg''s daemon.')
    endif
endfunction

function! s:AsList(fixers) abort
    return type(a:fixers) is v:t_list ? a:fixers : [a:fixers]
endfunction

" What an option that is a List, or a Dictionary by filetype, has for a buffer.
function! s:Lookup(buffer, name, fallback_key) abort
    let l:option = keg#Var(a:buffer, a:name, {})

    if type(l:option) isnot v:t_dict
        return copy(s:AsList(l:option))
    endif

    let l:keys = filter(split(getbufvar(a:buffer, '&filetype'), '\.'), 'has_key(l:option, v:val)')
    let l:fixers = []

    for l:key in empty(l:keys) ? [a:fallback_key] : l:keys
        call extend(l:fixers, s:AsList(get(l:option, l:key, [])))
    endfor

    return l:fixers
endfunction

" The fixers that :ALEFix would run. ALE does not export its own lookup.
function! keg#ale#fixers#Get(buffer) abort
    return s:Lookup(a:buffer, 'fixers', '*')
endfunction

function! keg#ale#fixers#OnSave(buffer) abort
    let l:ignored = s:Lookup(a:buffer, 'fix_on_save_ignore', '')

    return filter(keg#ale#fixers#Get(a:buffer), 'index(l:ignored, v:val) < 0')
endfunction

" The tools that keg runs for a list of fixers.
function! keg#ale#fixers#Tools(fixers) abort
    let l:tools = []

    for l:name in filter(copy(a:fixers), 'type(v:val) is v:t_string')
        call extend(l:tools, get(s:tools, l:name, []))
    endfor

    return uniq(sort(l:tools))
endfunction

" With {'*': ['keg']} every file comes here. One that no tool could want needs no Node.
function! keg#ale#fixers#Applies(buffer) abort
    let l:path = keg#buffer#Path(a:buffer)

    if !keg#buffer#IsFile(a:buffer) || keg#save#git#IsOwnFile(l:path)
        return 0
    endif

    return keg#ui#status#Part(a:buffer, 'fix') is# 'ready'
    \   || keg#load#scope#HasOptions(a:buffer)
    \   || !empty(keg#load#scope#ProjectFiles(l:path))
endfunction

function! s:OnLoaded(buffer, reply) abort
    call keg#ui#status#Set(a:buffer, 'fix', get(a:reply, 'result', ['failed']))
endfunction

function! s:SendText(buffer, tools) abort
    let l:message = keg#buffer#Message(a:buffer, 'vim-warm', {'tools': a:tools, 'reports': v:true})
    call setbufvar(a:buffer, 'keg_warm_id', keg#daemon#request#Send(a:buffer, l:message, function('s:OnLoaded', [a:buffer])))
endfunction

" ESLint loads its parser and rules only for a text.
function! s:OnCoverage(buffer, tools, reply) abort
    let l:states = get(a:reply, 'result', {'states': ['failed']}).states

    if l:states[0] is# 'ready' && bufloaded(a:buffer)
        call s:SendText(a:buffer, a:tools)
    else
        call keg#ui#status#Set(a:buffer, 'fix', l:states)
    endif
endfunction

" Returns whether there is anything to load.
function! s:Load(buffer) abort
    let l:tools = keg#ale#fixers#Tools(keg#ale#fixers#Get(a:buffer))
    call keg#daemon#request#Cancel(getbufvar(a:buffer, 'keg_warm_id', 0))

    if empty(l:tools) || !keg#ale#fixers#Applies(a:buffer) || keg#ale#IsOff(a:buffer)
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

" Brings keg#Status() up to date, once the command in hand is over.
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
